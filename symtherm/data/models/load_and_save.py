"""Networks to and from files."""

from symtherm.data.files import PathLike, as_path, read_bytes, write_file
from symtherm.data.models.circuit_table import circuit_rows, from_circuit, refuse_other_tables, to_circuit
from symtherm.data.models.toml_network import from_toml, to_toml
from symtherm.data.tables import table_text
from symtherm.model import Network
from symtherm.quantities import ModelError

MAX_MODEL_BYTES = 10_000_000


def load(path: PathLike) -> Network:
    """Return the network in a model file (TOML), or in a thermal-circuit table as dm4bem reads it.

    >>> import symtherm as st
    >>> room = st.Network("One room")
    >>> room.node("T_r", "75 kJ/K")
    >>> room.save("room.toml")
    >>> st.load("room.toml") == room
    True
    """
    content, suffix = read_bytes(path, MAX_MODEL_BYTES), as_path(path).suffix.lower()
    try:
        text = table_text(content, path)
        if suffix != ".toml" and (rows := circuit_rows(text)):
            return from_circuit(rows)
        if suffix != ".toml":
            refuse_other_tables(text)
        if suffix in (".csv", ".tsv", ".xlsx"):
            raise ModelError("A circuit table's header is A, the nodes, G and b. For measurements use read_table.")
        return from_toml(text)
    except ModelError as error:
        raise ModelError(f"{path}: {error}") from None


def save(net: Network, path: PathLike, *, overwrite: bool) -> None:
    """Write a network as a model file, or if the name ends in .csv as a thermal-circuit table."""
    write_file(path, to_circuit(net) if as_path(path).suffix.lower() == ".csv" else to_toml(net), overwrite=overwrite)
