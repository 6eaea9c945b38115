"""What a student's number or name decides.

Lecturers hand out sheets and keep only the seeds. So nothing here may ever change, and nothing rests on a random
generator that Python or numpy could change.
"""

import hashlib
import numbers
import re
import unicodedata
from collections.abc import Iterable

from symtherm.quantities import ModelError

Seed = int | str
MAX_SEEDS = 5000
MAX_LENGTH = 100


def checked_seed(seed: object) -> Seed:
    """Return a seed as it is printed: a whole number, or a name on one line."""
    if isinstance(seed, str):
        name = " ".join(unicodedata.normalize("NFC", seed).split())
        if len(name) > MAX_LENGTH:
            raise ModelError(f"The seed '{name[:20]}…' is longer than {MAX_LENGTH} characters. Shorten it.")
        # Lists from the web bring marks that nobody sees, such as a space of no width.
        visible = " ".join("".join(filter(str.isprintable, name)).split())
        if visible:
            return visible
    # A column of numbers with a gap in it comes as floats.
    is_whole = isinstance(seed, numbers.Integral) or (isinstance(seed, float) and seed.is_integer())
    if is_whole and not isinstance(seed, bool):
        return int(seed)  # type: ignore[call-overload]
    raise ModelError(f"A seed is a whole number or a name, such as 4711 or 'Anna'; not {seed!r}.")


def seed_key(seed: Seed) -> str:
    """Return what counts of a seed. A spreadsheet drops the zeros of 0042, and people do not mind capitals.

    >>> seed_key("0042"), seed_key("42.0"), seed_key("Anna Weiß")
    ('42', '42', 'anna weiss')
    """
    whole_number = re.fullmatch(r"([0-9]+)(?:[.,]0)?", str(seed))
    return str(int(whole_number[1])) if whole_number else str(seed).casefold()


def seed_list(seeds: object) -> list[Seed]:
    """Return one seed, or those of a class, as a list in which no two are the same."""
    if isinstance(seeds, str) or not isinstance(seeds, Iterable):
        return [checked_seed(seeds)]
    if getattr(seeds, "ndim", 1) != 1:
        raise ModelError("The seeds are a table. Give one of its columns, as in seeds=students['number'].")
    by_key: dict[str, Seed] = {}
    for seed in map(checked_seed, seeds):
        key = seed_key(seed)
        if key in by_key:
            raise ModelError(f"The seeds {by_key[key]!r} and {seed!r} are the same. Give each student another.")
        if len(by_key) == MAX_SEEDS:
            raise ModelError(f"There are more than {MAX_SEEDS} seeds. Split the class.")
        by_key[key] = seed
    if not by_key:
        raise ModelError("The list of seeds is empty. Give a number or a name for each student.")
    return list(by_key.values())


def pick(key: str, name: str, attempt: int, count: int) -> int:
    """Return which of ``count`` choices a name gets. It depends on no other name, nor on their order.

    >>> pick("4711", "l", 0, 9)
    3
    """
    digest = hashlib.sha256(f"{key}\n{name}\n{attempt}".encode()).digest()
    return int.from_bytes(digest[:8], "big") % count
