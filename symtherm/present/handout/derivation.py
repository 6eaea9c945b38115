"""A handout as users get it: to show, to save, and as a worksheet."""

import copy

from symtherm.data import PathLike, as_path, write_file
from symtherm.model import Network
from symtherm.present.handout.blocks import Block, Heading
from symtherm.present.handout.formats import set_blocks, to_latex, to_markdown, to_pdf
from symtherm.present.handout.network_handout import Sections
from symtherm.present.handout.page import Page
from symtherm.quantities import one_of
from symtherm.symbolic import Floating
from symtherm.symbolic.algebra import TooLarge


class Derivation:
    """A handout. It shows itself in a notebook. ``network`` is the one that it is about, with the values used."""

    def __init__(self, net: Network, page: Page, sections: Sections, title: str) -> None:
        self.network, self._title, self._blank = net, title, False
        self._style, self._word = page.style, page.word("worksheet")
        self._blocks: list[Block] = []
        for name, write in sections.items():
            found: list[Block] = []
            try:
                for block in write():
                    found.append(block)
            except Floating:
                found.append(page.say("floating", starts=True))
            except TooLarge:
                found = [page.say("too large")]
            self._blocks += [Heading(page.word(name)), *found] if found else []

    def worksheet(self) -> "Derivation":
        """Return the twin of this handout in which the results are left blank."""
        twin = copy.copy(self)
        twin._blank, twin._title = True, self._title if self._blank else f"{self._title}: {self._word}"
        return twin

    def to_latex(self, *, fragment: bool = False) -> str:
        r"""Return a whole document for pdflatex, or a ``fragment`` for \input."""
        return to_latex(self._title, set_blocks(self._blocks, self._style, self._blank), fragment=fragment)

    def to_markdown(self) -> str:
        """Return Markdown, with the pictures inside it."""
        return to_markdown(self._title, set_blocks(self._blocks, self._style, self._blank))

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
