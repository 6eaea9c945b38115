"""The start of a command. Only argparse loads before it runs, so that --help answers at once."""

import io
import sys
import warnings
from collections.abc import Sequence
from contextlib import suppress

from symtherm.cli.arguments import command_parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status: 2 after a user's mistake."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A Windows console may lack θ or °.
            stream.reconfigure(errors="backslashreplace")
    parser = command_parser()
    options = parser.parse_args(arguments)
    if options.command is None:
        parser.print_help()
        return 0
    from symtherm.cli import commands
    from symtherm.data import NO_ROOM, write_error
    from symtherm.quantities import ModelError

    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: print(f"Warning: {message}", file=sys.stderr)
            getattr(commands, options.command)(options)
        sys.stdout.flush()
    except ModelError as error:
        print(error, file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        sys.stderr.close()
    except OSError as error:
        if error.errno not in NO_ROOM:
            raise
        print(write_error("The output", error), file=sys.stderr)
        # Python would try once more to write what is left, and report that as a fault of its own.
        with suppress(OSError):
            sys.stdout.close()
        return 2
    return 0
