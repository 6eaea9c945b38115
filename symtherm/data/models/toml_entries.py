"""Taking entries from parsed TOML, with errors that say which one is wrong."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

from symtherm.quantities import ModelError, suggestion

_KINDS = {list: "a list in [ ]", dict: "a table in { }", str: "text in quotes", bool: "true or false"}


def field(table: Mapping[str, Any], key: str, kind: type) -> Any:
    """Return an optional entry of a table, which must be of the given kind; empty if it is absent."""
    value = table.get(key, kind())
    if not isinstance(value, kind):
        raise ModelError(f"'{key}' must be {_KINDS[kind]}, not {value!r}.")
    return value


def entries(
    document: Mapping[str, Any], key: str, required: Collection[str], optional: Collection[str] = ()
) -> Iterator[dict[str, Any]]:
    """Yield the tables in the list ``key``, each with all required keys and no unknown ones."""
    for number, entry in enumerate(field(document, key, list), 1):
        where = f"entry {number} of '{key}'"
        if not isinstance(entry, dict):
            raise ModelError(f"Write {where} as a table in {{ }}, not as {entry!r}.")
        check_keys(entry, [*required, *optional], where)
        for name in required:
            if name not in entry:
                raise ModelError(f"'{name}' is missing from {where}. Add it.")
        yield entry


def check_keys(table: Mapping[str, Any], known: Collection[str], where: str) -> None:
    """Refuse a key that is not ``known``: a misspelt one must not go unnoticed."""
    for key in table:
        if key not in known:
            raise ModelError(f"'{key}' does not belong in {where}. {suggestion(key, known)}")
