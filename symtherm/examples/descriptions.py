"""The meanings of the examples' symbols, which stand in ``meanings.toml``."""

import tomllib
from functools import cache
from importlib.resources import files

from symtherm.model import LANGUAGES, Network, contents_of


def described(net: Network, example: str) -> Network:
    """Return an example, once its symbols have their meanings."""
    meanings = {}
    for name, texts in _meanings()[example].items():
        for k in map(str, range(1, len(net.nodes) + 1) if "@1" in name else [0]):
            meanings[name.replace("@1", k)] = dict(
                zip(LANGUAGES, (text.replace("@1", k) for text in texts), strict=True)
            )
    contents_of(net).explain(meanings)
    return net


@cache
def _meanings() -> dict[str, dict[str, list[str]]]:
    return tomllib.loads((files(__package__) / "meanings.toml").read_text(encoding="utf-8"))
