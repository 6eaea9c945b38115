"""One stamp as text: its date and its time of day, however they are spelt."""

import re
from typing import NamedTuple

import numpy as np

_ZONES = {"z": 0, "utc": 0, "gmt": 0, "bst": 1, "mez": 1, "cet": 1, "mesz": 2, "cest": 2, "eet": 2, "eest": 3}
_ZONES |= {"est": -5, "edt": -4, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7}
_CLOCK = re.compile(
    rf"(\d+):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*(?:([ap])\.?m\.?|uhr)?\s*({'|'.join(_ZONES)})?"
    r"\s*(?:([-+]\d\d?):?(\d\d)?)?"
)
_MONTHS = "jan feb mar|mär|mrz|mrt|maa apr may|mai|mei jun jul aug sep oct|okt nov dec|dez"
_DAY = r"((?:19|20)\d\d)([01]\d)([0-3]\d)"
#: Rarer spellings, and how each becomes a date followed by a time with colons.
_RESPELT = [
    (re.compile(pattern), plain)
    for pattern, plain in (
        (r"^(?i:mon?|tue?|wed?|thu?|fri?|sat?|sun?|di|mi|do|so)(?:[a-z]{0,5}(?:day|tag)|twoch)?[.,]* +(?=\w)", ""),
        (r"^(\d{4}-\d\d-\d\dT[\d:.Z]+)/\d{4}-.*", r"\1"),
        (rf"^{_DAY}(?:[:T _]([0-2]\d):?|([0-2]\d):)([0-5]\d):?([0-5]\d)(?!\d)", r"\1-\2-\3 \4\5:\6:\7"),
        (rf"^{_DAY}(?:[:T _]([0-2]\d):?|([0-2]\d):)([0-5]\d)(?!\d)", r"\1-\2-\3 \4\5:\6"),
        (r"^(\d\d?:\d\d(?::\d\d)?(?: ?[AaPp][Mm])?),? +(\d+[-/.]\d+[-/.]\d+)$", r"\2 \1"),
        (r"^([A-Za-z]{3} +\d\d?) (\d\d:\d\d:\d\d(?: [A-Z]{3,4})?) (\d{4})$", r"\1 \3 \2"),
        (r"^(\d+[-/.]\d+[-/.]\d+)[ T_]+(\d\d?)[-.](\d\d)[-.](\d\d)$", r"\1 \2:\3:\4"),
        (r"^(\d+[-/.]\d+[-/.]\d+)[ T_]+(\d\d?)[-.h](\d\d)$", r"\1 \2:\3"),
        (r"^(\d+[-/.]\d+[-/.]\d+)[ T]+(\d\d?)$", r"\1 \2:00"),
        (r"^(\w{3,9}\.? \d\d?,? \d{4}|\d+[-/.]\d+[-/.]\d+) (?:at|um|om|-) (?=\d)", r"\1 "),
    )
]


class Date(NamedTuple):
    """The numbers of a date, as written."""

    numbers: tuple[int, ...]
    #: The orders that they may be in, such as "DMY", the likeliest first.
    orders: tuple[str, ...]


def plain_stamp(text: str) -> str:
    """Return a stamp with its date first and colons in its time; and any other text as it is.

    >>> plain_stamp("20180101:0010"), plain_stamp("Mon, 15.01.2024 10.30")
    ('2018-01-01 00:10', '15.01.2024 10:30')
    """
    plain = text
    for pattern, replacement in _RESPELT if len(text) > 10 else ():
        plain = pattern.sub(replacement, plain)
    return plain


def read_clock(text: str) -> tuple[float, float]:
    """Return the seconds since midnight, and the offset from UTC or nan."""
    match = _CLOCK.fullmatch(text or "0:00")
    if not match or len(match[1]) > 6 or int(match[2]) > 59 or (match[4] and int(match[1]) > 12):
        raise ValueError(text)
    hour = int(match[1]) % 12 + 12 * (match[4] == "p") if match[4] else int(match[1])
    offset = 3600.0 * _ZONES.get(match[5], np.nan)
    if match[6]:
        offset = (-1 if match[6][0] == "-" else 1) * (3600 * abs(int(match[6])) + 60 * int(match[7] or 0))
    if abs(offset) > 15 * 3600:
        raise ValueError(text)
    return 3600 * hour + 60 * int(match[2]) + float((match[3] or "0").replace(",", ".")), offset


def read_date(text: str) -> Date:
    """Return the numbers of a date, which may lack its year."""
    parts = re.findall(r"\d+|[^\W\d]+", text)
    if len(parts) not in (2, 3):
        raise ValueError(text)
    if word := next((part for part in parts if not part.isdigit()), None):
        month = [bool(re.match(names, word)) for names in _MONTHS.split()].index(True) + 1
        rest = [int(part) for part in parts if part != word]
        return Date((month, *rest), ("MD" if len(rest) == 1 else "MDY" if rest[0] < 100 else "MYD",))
    numbers = tuple(map(int, parts))
    if len(parts) == 2:
        return Date(numbers, ("DM", "MD"))
    if len(parts[0]) == 4:
        return Date(numbers, ("YMD",))
    return Date(numbers, ("DMY", "MDY", "YMD") if len(parts[0]) == 2 == len(parts[2]) else ("DMY", "MDY"))
