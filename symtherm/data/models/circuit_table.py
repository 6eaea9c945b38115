"""The thermal-circuit table of dm4bem: a row for each branch, a column for each node, then G and b."""

import csv
import io
import re
from itertools import pairwise

import pandas as pd
import sympy

from symtherm.data.tables import as_text, decimal_marks, is_comment, kind_of, number, split_lines
from symtherm.model import Network, contents_of, structure_of
from symtherm.quantities import FactorOrder, ModelError, Symbol, exact, listing, spell, warn
from symtherm.quantities.types import Quantity

_ROWS = {"c": "C", "f": "f", "y": "y"}
#: What pandas, R and databases write into an empty cell.
_EMPTY = ("NaN", "nan", "NAN", "Nan", "NA", "<NA>", "None", "NULL", "null")
_DASHES = ("", "-", "–", "—")


def circuit_rows(text: str) -> list[list[str]] | None:
    """Return the rows from the header A, …, G, b on; None if the text is no circuit table."""
    lines = [line for line in text.split("\n") if line.strip()]
    for separator in ",;\t|":
        for k, row in enumerate(split_lines(lines[:30], separator) if separator in text else []):
            if ends := [
                j + 2 for j, pair in enumerate(pairwise(map(str.casefold, row))) if j > 1 and pair == ("g", "b")
            ]:
                # Named columns after b hold remarks.
                width = ends[-1] if any(row[ends[-1] :]) else None
                body = (each[:width] for each in split_lines(lines[k:], separator))
                body = (["" if cell in _EMPTY else cell for cell in each] for each in body)
                rows = [each for each in body if any(each) and not is_comment(each[0])]
                if separator == ";":
                    _refuse_doubtful_points(rows)
                return rows
    return None


def refuse_other_tables(text: str) -> None:
    """Name those tables of dm4bem that hold only a part of a building."""
    walls = "Give walls with st.Wall, or as 'walls' in a model file; or load the circuit that dm4bem makes of them."
    merged = "It only says which nodes to merge. Assemble the building in dm4bem, and load the assembled circuit."
    tables = (
        ({"type", "conductivity", "width"}, f"wall types, which lists layers and is no network. {walls}"),
        ({"type", "area", "h0", "h1"}, f"walls, whose layers stand in its wall types. {walls}"),
        ({"tc0", "node0", "tc1", "node1"}, f"assembly, as a matrix. {merged}"),
        ({"node0", "nodes"}, f"assembly, as lists. {merged}"),
    )
    for line in text[:5000].casefold().split("\n")[:10]:
        cells = {cell.strip(' "\xa0') for cell in re.split(r"[,;\t|]", line)}
        for names, what in tables:
            if names <= cells:
                raise ModelError(f"This is dm4bem's table of {what}")


def from_circuit(rows: list[list[str]]) -> Network:
    """Return a table's network. Each number in G and C becomes a parameter with that default."""
    header = rows[0][: max(j for j, cell in enumerate(rows[0]) if cell) + 1]
    nodes, width = header[1:-2], len(header)
    marks = decimal_marks(cell for row in rows[1:] for cell in row[1:])
    decimal = "," if marks == {","} else "." if marks or not any("," in cell for row in rows for cell in row) else None
    body: dict[str, list[Quantity]] = {}
    for row in rows[1:]:
        label = _ROWS.get(row[0].casefold(), row[0])
        if not label or label in body or any(row[width:]):
            raise ModelError(f"The row '{label}' needs a name of its own in its first cell, and {width} cells at most.")
        try:
            body[label] = [_entry(cell, decimal) for cell in (row[1:] + [""] * width)[: width - 1]]
        except ModelError as error:
            raise ModelError(f"Row '{label}': {str(error).split('. Give')[0]}. Write it plainly.") from None
    if "C" not in body or "f" not in body:
        raise ModelError("A circuit table ends with the rows C and f. Add what is missing, empty if need be.")
    _question_blanks_and_strays(rows[1:], width)
    C, f = (body.pop(key)[:-2] for key in "Cf")
    body.pop("y", None)
    if not body:
        raise ModelError("The circuit table has no branches.")
    taken = {word for row in rows for cell in row for word in re.findall(r"\w+", cell)}
    values: dict[str, float] = {}

    def named(letter: str, label: str, entry: Quantity) -> Quantity:
        if isinstance(entry, str) or entry <= 0:
            return entry
        name = f"{letter}_{re.sub(r'^[qθΘ]_?(?=.)|^T_', '', label)}"
        while name in taken or name in values:
            name += "x"
        values[name] = entry
        return Symbol(name)

    G = [named("G", label, row[-2]) for label, row in body.items()]
    C = [named("C", node, entry) for node, entry in zip(nodes, C, strict=True)]
    A, b = [row[:-2] for row in body.values()], [row[-1] for row in body.values()]
    net = Network.from_matrices(pd.DataFrame(A, list(body), nodes, dtype=object), G, C, b, f)
    net.set(values)
    return net


def to_circuit(net: Network) -> str:
    """Return a network's table, with the parameters' values put in. A branch to a boundary starts there."""
    structure = structure_of(net)
    nodes, known = structure.nodes, net.values
    rule = {Symbol(name): exact(known[name]) for name in structure.parameters if name in known}
    branches = [(name, e.start, e.end, e.conductance) for name, e in zip(net.links, structure.links, strict=True)]
    for k, flow in enumerate(structure.flows, 1):
        steps = [(start, end) for start, end in pairwise(flow.path) if end in nodes]
        _refuse_if(any(start in nodes for start, _ in steps), "air that flows from node to node")
        branches += [(f"q_air_{k}_{end}", start, end, flow.rate) for start, end in steps]
    _refuse_if(bool(structure.rules), "switches and their rules")
    _refuse_if(bool(structure.controllers or contents_of(net).schedules), "controllers or schedules")
    _refuse_if(any(link.offset != 0 or link.signed for link in structure.links), "offsets or negative conductances")
    order = contents_of(net).factor_order()
    rows = [["A", *nodes, "G", "b"]]
    for name, start, end, G in branches:
        _refuse_if(any(symbol.name in structure.variables for symbol in G.free_symbols), "a conductance that varies")
        start, end = (end, start) if end not in nodes else (start, end)
        _refuse_if(end not in nodes, "a link between two boundaries")
        signs = [{start: "-1", end: "1"}.get(node, "") for node in nodes]
        source = "" if start in nodes else spell(Symbol(start))
        rows.append([name, *signs, _cell(G.xreplace(rule), order) or "0", source])
    powers = [sympy.Add(*(each.power for each in structure.sources if each.node == node)) for node in nodes]
    _refuse_if(not all(power.is_Atom for power in powers), "a source that is a formula, or two sources on one node")
    for label, entries in (("C", [C.xreplace(rule) for C in structure.capacities.values()]), ("f", powers)):
        rows.append([label, *(_cell(entry, order) for entry in entries), "", ""])
    rows.append(["y", *["1"] * len(nodes), "", ""])
    risky = [cell for row in rows for cell in row if as_text(cell) != cell and kind_of(cell) != "number"]
    risky += [row[0] for row in rows[1:-3] if row[0].casefold() in _ROWS or is_comment(row[0])]
    _refuse_if(bool(risky), f"{listing(risky)}, which a spreadsheet or a reader would take for something else")
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


def _refuse_doubtful_points(rows: list[list[str]]) -> None:
    """Refuse 2.500 where no other number shows the decimal mark. Spreadsheets with semicolons mean 2500 by it."""
    if decimal_marks(cell for row in rows[1:] for cell in row[1:]):
        return
    for label, *cells in rows[1:]:
        for cell in cells:
            if "." in cell and kind_of(cell) == "number":
                raise ModelError(
                    f"Row '{label}': '{cell}' may have a decimal mark or a thousands mark. "
                    "Leave out a thousands mark, or add a 0 to the decimals."
                )


def _question_blanks_and_strays(rows: list[list[str]], width: int) -> None:
    """Warn of a branch without a conductance, and of entries under G and b in the rows that are no branches."""
    for row in rows:
        label = row[0]
        G, b = (row + [""] * width)[width - 2 : width]
        if label.casefold() not in _ROWS:
            if G in _DASHES:
                warn(f"The branch '{label}' has no conductance G, so no heat flows through it. Give one, or write 0.")
        elif strays := [cell for cell in (G, b) if cell not in (*_DASHES, "0", "0.0")]:
            warn(f"In the row '{label}', {listing(strays)} stands under G or b and is left out. Has a cell slipped?")


def _entry(cell: str, decimal: str | None) -> Quantity:
    if cell.casefold() in ("n/a", "inf"):
        raise ModelError(f"'{cell}' is neither a number nor a name")
    if cell in _DASHES:
        return 0
    # Accounts write -1 as (1) or as 1-. A number with a unit stays text, for the network to convert.
    is_plain_number = kind_of(cell) == "number" and cell[-1] in "0123456789.,)-−"
    return number(cell, decimal) if is_plain_number else cell


def _cell(expr: sympy.Expr, order: FactorOrder) -> str:
    return "" if expr == 0 else f"{float(expr):.15g}" if expr.is_number else spell(expr, order.arranged)


def _refuse_if(found: bool, what: str) -> None:
    if found:
        raise ModelError(f"A thermal-circuit table cannot hold {what}. Save the network as .toml.")
