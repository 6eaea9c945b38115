"""Networks to and from files."""

from ..model.errors import ModelError
from ..model.network import Network
from .files import PathLike, decode, read_bytes, write_file
from .model_toml import from_toml, to_toml

MAX_MODEL_BYTES = 10_000_000


def load(path: PathLike) -> Network:
    """Return the network in a model file.

    >>> import symtherm as st
    >>> room = st.Network("One room")
    >>> room.node("T_r", "75 kJ/K")
    >>> room.save("room.toml")
    >>> st.load("room.toml") == room
    True
    """
    text = decode(read_bytes(path, MAX_MODEL_BYTES), path)
    try:
        return from_toml(text)
    except ModelError as error:
        raise ModelError(f"{path}: {error}") from None


def save(net: Network, path: PathLike, *, overwrite: bool) -> None:
    """Write a network as a model file."""
    write_file(path, to_toml(net), overwrite=overwrite)
