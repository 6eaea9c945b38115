"""Files in and out.
All are read and written through ``files``, which knows the encodings and never loses a student's work.
"""

from symtherm.data.files import (
    NO_ROOM,
    PathLike,
    as_path,
    check_writable,
    read_bytes,
    scratch_folder,
    write_error,
    write_file,
)
