"""A worked derivation, from the diagram to the numbers."""

import copy
import random

from symtherm.data import PathLike, as_path, write_file
from symtherm.model import Network, names_in, numbers_in, structure_of, with_values
from symtherm.present.handout.blocks import Block, Heading
from symtherm.present.handout.output_formats import to_latex, to_markdown, to_pdf
from symtherm.present.handout.phrases import LANGUAGES
from symtherm.present.handout.sections import NOTATIONS, SECTIONS, Sections
from symtherm.quantities import ModelError, one_of, several
from symtherm.quantities.types import Names, Values

MAX_NODES = 60


class Derivation:
    """A handout. It shows itself in a notebook. ``network`` is the one that it is about, with the values used."""

    def __init__(self, net: Network, steps: Sections, sections: list[str], title: str) -> None:
        self.network, self._title, self._blank = net, title, False
        self._comma, self._word = steps.language != "en", steps.phrase("worksheet")
        self._blocks: list[Block] = []
        for name in sections:
            try:
                found = list(getattr(steps, name)())
            except ModelError as error:
                if "too large" not in str(error):
                    raise
                found = [steps.say("too large")]
            self._blocks += [Heading(steps.phrase(name)), *found] if found else []

    def worksheet(self) -> "Derivation":
        """Return the twin of this handout in which the results are left blank."""
        twin = copy.copy(self)
        twin._blank, twin._title = True, self._title if self._blank else f"{self._title}: {self._word}"
        return twin

    def to_latex(self, *, fragment: bool = False) -> str:
        r"""Return a whole document for pdflatex, or a ``fragment`` for \input."""
        return to_latex(self._title, self._blocks, blank=self._blank, comma=self._comma, fragment=fragment)

    def to_markdown(self) -> str:
        """Return Markdown, with the diagram inside it."""
        return to_markdown(self._title, self._blocks, blank=self._blank, comma=self._comma)

    def save(self, path: PathLike, *, fragment: bool = False, overwrite: bool = False) -> None:
        """Write a .tex, .md or .pdf file. One that holds something else is replaced only with ``overwrite``."""
        kind = as_path(path).suffix.lower()
        one_of("The ending of the file's name", kind, [".tex"] if fragment else [".tex", ".md", ".pdf"])
        text = self.to_markdown() if kind == ".md" else self.to_latex(fragment=fragment)
        write_file(path, to_pdf(text) if kind == ".pdf" else text, overwrite=overwrite)

    def _repr_markdown_(self) -> str:
        return self.to_markdown()

    def __repr__(self) -> str:
        return f"<Derivation {self._title!r}>"


def derive(
    net: Network,
    given: Names | None = None,
    notation: str = "strelow",
    *,
    language: str = "en",
    sections: Names | None = None,
    input: str | None = None,
    output: str | None = None,
    seed: int | str | None = None,
    values: Values | None = None,
) -> Derivation:
    """Return the steps from the diagram to the numbers, to show or to ``save``; ``worksheet()`` leaves them blank.

    given
        The known temperatures and powers, as in ``stationary``.
    notation, language
        "strelow", "ghiaus" or "linden"; "en", "de" or "nl".
    sections
        Some of "diagram", "symbols", "balance", "matrices", "elimination", "partition", "stationary",
        "state_space", "eigen", "transfer" and "numbers".
    input, output
        The ends of the transfer function; by default the first input and a heated mass.
    seed
        A student's name or number. Each value is then changed by up to 30 %, or a temperature by up to 3 K.
    values
        In place of the network's defaults, in SI and °C.

    >>> import symtherm as st
    >>> handout = derive(st.examples.room(), language="de", seed="4711")
    >>> handout.save("solution.tex")
    >>> handout.worksheet().save("sheet.md")
    """
    one_of("notation", notation, NOTATIONS)
    one_of("language", language, LANGUAGES)
    chosen = SECTIONS if sections is None else several(sections)
    for name in chosen:
        one_of("A section", name, SECTIONS)
    net = with_values(net, numbers_in(given))
    if len(net.nodes) > MAX_NODES:
        raise ModelError(
            f"A handout shows up to {MAX_NODES} nodes, and this network has {len(net.nodes)}. Use system(net)."
        )
    net.set(values)
    if seed is not None:
        net.set(_varied(net, seed))
    steps = Sections(net, given, notation, language, (input, output))
    title = (net.title or steps.phrase("untitled")) + ("" if seed is None else f" ({steps.phrase('variant')} {seed})")
    return Derivation(net, steps, [name for name in SECTIONS if name in chosen], title)


def _varied(net: Network, seed: int | str) -> dict[str, float]:
    """Return other values of two digits. The same seed gives the same ones on any machine."""
    units, structure, varied = net.units, structure_of(net), {}
    # The rates of several flows may have to add up, and a share must stay one.
    rates = names_in(flow.rate for flow in structure.flows)
    for name, value in net.values.items():
        draw = 2 * random.Random(f"{seed}/{name}").random() - 1
        if units.get(name) == "°C":
            varied[name] = value + round(3 * draw)
        elif not (name in rates and len(rates) > 1) and (units.get(name) or not 0 < value <= 1):
            varied[name] = float(f"{value * (1 + 0.25 * draw):.2g}")
    return varied
