"""Reading text as editors save it, and writing files so that nothing is lost."""

import codecs
import errno
import os
import re
import tempfile
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from symtherm.quantities import ModelError, suggestion, warn

PathLike = str | os.PathLike[str]

MAX_BYTES = 500_000_000
#: The system's codes for a full disk, a full quota, and a limit on the size of a file.
NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)

_LOOKS_AT_AN_EMPTY_FILE = 10
_SECONDS_BETWEEN_LOOKS = 0.05
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# What Greek, Cyrillic or Asian letters become in Windows-1252: rows of accented letters, or a lone one with an index.
_NOT_WESTERN = re.compile(
    r"[À-ÖØ-öø-ÿ]{3}|[À-ÿ][¡-¿][À-ÿ][¡-ÿ]|(?<![^\W\d_])[À-ÖÙ-öù-ÿ](?=[\d_])|[\x81\x8d\x8f\x90\x9d]"
)
_CODE_PAGES = ["cp1253", "cp1251", "cp1250", "cp1254", "cp850", "mac_roman", "cp932", "gb18030", "cp949", "big5"]


def as_path(path: object) -> Path:
    """Return a file name as a path, with ~ for the home folder."""
    if not isinstance(path, str | os.PathLike):
        raise ModelError(f"Expected the name of a file, not a {type(path).__name__}.")
    return Path(path).expanduser()


def read_bytes(path: PathLike, limit: int = MAX_BYTES) -> bytes:
    """Return a file's content, refusing one of more than ``limit`` bytes."""
    file = as_path(path)
    try:
        if file.is_dir():
            raise ModelError(f"'{file}' is a folder. Name a file in it.")
        if file.stat().st_size > limit:
            raise ModelError(f"'{file}' is larger than the limit of {limit / 1e6:g} MB.")
        return file.read_bytes()
    except FileNotFoundError:
        hint = suggestion(file.name, sorted(each.name for each in file.parent.glob(f"*{file.suffix}")))
        raise ModelError(f"There is no file '{file}'. {hint if 'mean' in hint else 'Check its folder.'}") from None
    except OSError as error:
        raise ModelError(f"'{file}' cannot be read: {error.strerror}.") from None


def decode(content: bytes, name: object, notes: list[str] | None = None) -> str:
    """Return text with plain line ends from UTF-8, UTF-16, UTF-32 or Windows-1252 bytes.

    Another code page is guessed for a reader that keeps ``notes``, and refused for one whose names must be right.
    """
    encodings = [encoding for mark, encoding in _MARKS if content.startswith(mark)][:1]
    head = content[:2000]
    if not encodings and head.count(0) > len(head) // 4:
        encodings = ["utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"]
    for encoding in encodings or ["utf-8", "cp1252", "latin-1"]:
        try:
            text = _with_windows_bytes(content) if encoding == "cp1252" else content.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            if encoding in ("cp1252", "latin-1") and (odd := _NOT_WESTERN.search(text[:100_000])):
                text = _in_another_code_page(content, odd[0], notes) or text
            text = text.lstrip("\ufeff")
            return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text
    raise ModelError(f"'{name}' is not a text file, or it is damaged.")


def write_file(path: PathLike, content: str | bytes, *, overwrite: bool) -> Path:
    """Write a whole file or nothing; text as UTF-8. Other content is replaced only if ``overwrite``.

    The content goes into a hidden draft, which then gets the file's name in one step. So of two programs that save
    different things under one new name, exactly one succeeds.
    """
    file = as_path(path)
    data = content.encode("utf-8") if isinstance(content, str) else content
    target = Path(os.path.realpath(file))
    draft = target.parent / f".{uuid.uuid4().hex}.part"
    try:
        _check_place(file, target)
        try:
            if overwrite:
                _write_draft(draft, data)
                _replace(draft, target)
                return file
            if not target.exists():
                _write_draft(draft, data)
                if _take_free_name(draft, target):
                    return file
        finally:
            with suppress(OSError):
                draft.unlink()
        if _holds(target, data):
            return file
    except OSError as error:
        raise write_error(f"'{file}'", error) from None
    raise _taken(file)


def check_writable(path: PathLike, content: str | bytes, *, overwrite: bool) -> None:
    """Refuse what ``write_file`` would refuse, so that of several files none is written if one cannot be."""
    file = as_path(path)
    data = content.encode("utf-8") if isinstance(content, str) else content
    target = Path(os.path.realpath(file))
    try:
        _check_place(file, target)
        if not overwrite and target.exists() and not _holds(target, data):
            raise _taken(file)
    except OSError as error:
        raise write_error(f"'{file}'", error) from None


def write_error(what: str, error: OSError) -> ModelError:
    """Return the error that tells a user why something was not written, and what may help."""
    if error.errno in NO_ROOM:
        advice = "The disk is full, or your share of it is. Free some space there."
    elif isinstance(error, PermissionError):
        advice = "Is it open in another program, or is its folder protected?"
    else:
        advice = "Try another name or folder."
    return ModelError(f"{what} cannot be written: {error.strerror or error}. {advice}")


@contextmanager
def scratch_folder(purpose: str) -> Iterator[Path]:
    """Give an empty folder that is removed afterwards. A failure to write there becomes an error for the user."""
    try:
        scratch = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
    except OSError as error:
        # Python tries to write in each of the usual places, and on a full disk only reports that it found none.
        raise ModelError(
            f"There is no room for the temporary files for {purpose}: {error.strerror or error}. Is the disk full?"
        ) from None
    with scratch as folder:
        try:
            yield Path(folder)
        except OSError as error:
            raise write_error(f"The temporary files for {purpose} in '{Path(folder).parent}'", error) from None


def _taken(file: Path) -> ModelError:
    return ModelError(
        f"'{file}' already exists with other content. Choose another name, "
        "or replace it with overwrite=True (--overwrite on the command line)."
    )


def _check_place(file: Path, target: Path) -> None:
    if target.is_dir():
        raise ModelError(f"'{file}' is a folder. Name a file in it.")
    if file.exists() and not file.is_file():
        raise ModelError(f"'{file}' is a device or a pipe. Name an ordinary file.")
    if not target.parent.is_dir():
        raise ModelError(f"The folder of '{file}' does not exist. Create it first.")


def _write_draft(draft: Path, data: bytes) -> None:
    with draft.open("wb") as stream:
        stream.write(data)
        stream.flush()
        os.fsync(stream.fileno())


def _replace(draft: Path, target: Path) -> None:
    # The file may be new, and a USB stick keeps no permissions.
    with suppress(OSError):
        draft.chmod(target.stat().st_mode)
    draft.replace(target)


def _take_free_name(draft: Path, target: Path) -> bool:
    """Give the draft the target's name, and tell whether that was still free. The system decides that in one step."""
    try:
        os.link(draft, target)
    except FileExistsError:
        return False
    except OSError:
        return _take_free_name_without_link(draft, target)
    return True


def _take_free_name_without_link(draft: Path, target: Path) -> bool:
    """USB sticks and some network drives have no hard links. There an empty file reserves the name."""
    try:
        target.touch(exist_ok=False)
    except FileExistsError:
        return False
    try:
        draft.replace(target)
    except OSError:
        target.unlink(missing_ok=True)
        raise
    return True


def _holds(target: Path, data: bytes) -> bool:
    """Tell whether a file has just this content."""
    # An empty file may be a name that another program has reserved, and is about to fill.
    for _ in range(_LOOKS_AT_AN_EMPTY_FILE):
        if target.stat().st_size > 0 or not data:
            break
        time.sleep(_SECONDS_BETWEEN_LOOKS)
    return target.stat().st_size == len(data) and target.read_bytes() == data


def _with_windows_bytes(content: bytes) -> str:
    """Return text from Windows-1252, or from UTF-8 into which another editor has put a few such bytes."""
    text = content.decode("utf-8", "surrogateescape")
    strays = len(content) - len(text.encode("utf-8", "ignore"))
    if len(text) - len(text.encode("ascii", "ignore")) < 2 * strays:
        return content.decode("cp1252")
    return re.sub("[\udc80-\udcff]", lambda stray: bytes([ord(stray[0]) & 255]).decode("cp1252", "replace"), text)


def _in_another_code_page(content: bytes, odd: str, notes: list[str] | None) -> str | None:
    if notes is None:
        raise ModelError(
            f"The file's encoding is not UTF-8, and as Windows-1252 it has '{odd}'. It may be in another code page, "
            "such as Windows-1253 for Greek. Save it as UTF-8."
        )
    from charset_normalizer import from_bytes

    lines = [line for line in content[:100_000].splitlines() if not line.isascii()]
    best = from_bytes(b"\n".join(lines), cp_isolation=_CODE_PAGES).best()
    notes.append(f"The file is not in UTF-8, and is read as {best.encoding if best else 'cp1252'}.")
    warn(f"{notes[-1]} If its names look wrong, save it as UTF-8.")
    return content.decode(best.encoding, "replace") if best else None
