"""The error for a user's mistake, and the phrases that its messages share."""

import difflib
import os
import sys
import traceback
import warnings
from collections.abc import Iterable
from pathlib import Path

_PACKAGE = f"{Path(__file__).parent.parent}{os.sep}"

OPERATIVE_ADVICE = "A room offers its operative temperature as the output T_op if it is built with operative=True."


class ModelError(ValueError):
    """A mistake in a network, a value or a file. The message names the cause and what to do.

    >>> import symtherm as st
    >>> room = st.Network()
    >>> room.node("T_1")
    >>> room.source("T_l", "Q")
    Traceback (most recent call last):
    symtherm.quantities.errors.ModelError: Node 'T_l' is not in the network. Did you mean 'T_1'?
    """

    def _render_traceback_(self) -> list[str]:
        """Return what a notebook shows: the user's own lines and the message, without the package's insides."""
        frames = traceback.extract_tb(self.__traceback__)
        own = [each for each in frames if not each.filename.startswith(_PACKAGE) and "IPython" not in each.filename]
        return [*(f"Line {each.lineno}:  {each.line}" for each in own), f"\x1b[31mModelError\x1b[0m: {self}"]


def warn(message: str) -> None:
    """Warn at the user's own line."""
    inside = [frame.f_code.co_filename.startswith(_PACKAGE) for frame, _ in traceback.walk_stack(sys._getframe())]
    warnings.warn(message, stacklevel=[*inside, False].index(False) + 1)


_LOOK_ALIKE = str.maketrans({"l": "1", "o": "0", "_": None, " ": None})


def skeleton(name: str) -> str:
    """Return a name without what typing slips change: case, underscores, l for 1 and O for 0."""
    return name.casefold().translate(_LOOK_ALIKE)


def listing(names: Iterable[object], most: int = 8) -> str:
    """Return names as in a sentence: 'a', 'b' and 'c'."""
    quoted = [f"'{name}'" for name in names]
    if len(quoted) > most:
        quoted[most:] = [f"{len(quoted) - most} more"]
    return " and ".join([", ".join(quoted[:-1]), quoted[-1]]) if len(quoted) > 1 else "".join(quoted)


def suggestion(name: object, options: Iterable[str]) -> str:
    """Return a sentence that offers the nearest of ``options``, or lists them if none is near."""
    known = list(options)
    if name == "T_op" and not any(option.startswith("T_op_") for option in known):
        return OPERATIVE_ADVICE
    near = [option for option in known if skeleton(option) == skeleton(str(name))]
    near = near or difflib.get_close_matches(str(name), known, n=1, cutoff=0.6)
    if near:
        return f"Did you mean '{near[0]}'?"
    return f"Choose from {listing(known)}." if known else "There is none to choose from yet."


def one_of(what: str, choice: object, options: Iterable[str]) -> None:
    """Refuse a ``choice`` for the argument ``what`` that is not among its ``options``."""
    known = list(options)
    if not isinstance(choice, str) or choice not in known:
        raise ModelError(f"{what} cannot be {choice!r}. {suggestion(choice, known)}")
