"""A handout as users get it: to show, to save, and as a worksheet."""

import copy
from collections.abc import Sequence

from symtherm.data import PathLike, as_path, write_file
from symtherm.model import Network
from symtherm.present.handout.blocks import Block, Heading, Paragraph
from symtherm.present.handout.formats import (
    FRAGMENT_LINE,
    SetBlock,
    set_blocks,
    to_fragment,
    to_html,
    to_latex,
    to_markdown,
    to_pdf,
)
from symtherm.present.handout.network_handout import Sections
from symtherm.present.handout.page import Page, check_names
from symtherm.quantities import one_of
from symtherm.symbolic import Floating
from symtherm.symbolic.algebra import TooLarge


class Derivation:
    """A handout. It shows itself in a notebook. ``network`` is the one that it is about, with the values used."""

    def __init__(self, net: Network, pages: Sequence[Page], sections: Sections, title: str, *, sentences: bool) -> None:
        """There is a page for each network that it is about. A section without a name has no heading."""
        page = pages[0]
        self.network, self._title, self._blank = net, title, False
        self._word = page.word("worksheet")
        self._language = page.language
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
            if not sentences:
                found = [block for block in found if not (isinstance(block, Paragraph) and block.is_stock)]
            if found and name:
                self._blocks.append(Heading(page.word(name)))
            self._blocks += found
        check_names(pages)

    def worksheet(self) -> "Derivation":
        """Return the twin of this handout in which the results are left blank."""
        twin = copy.copy(self)
        twin._blank, twin._title = True, self._title if self._blank else f"{self._title}: {self._word}"
        return twin

    def to_latex(self, *, fragment: bool = False) -> str:
        r"""Return a whole document for pdflatex, or a ``fragment`` for \input in a script or in a Beamer frame."""
        return self._fragment() if fragment else to_latex(self._title, self._set_blocks())

    def to_markdown(self) -> str:
        """Return Markdown, with the pictures inside it."""
        return to_markdown(self._title, self._set_blocks())

    def save(self, path: PathLike, *, fragment: bool = False, overwrite: bool = False) -> None:
        r"""Write the handout as one file.

        Parameters
        ----------
        path
            Its ending chooses the format: .tex, .md, .pdf (which needs pdflatex), or .html, which any browser
            prints on A4.
        fragment
            Write a .tex file for \input in a script or in a Beamer frame. Its equations are numbered with those
            around it. The top of the file lists their labels, which start with the file's name.
        overwrite
            Replace a file that holds something else.
        """
        file = as_path(path)
        ending = file.suffix.lower()
        one_of("The ending of the file's name", ending, [".tex"] if fragment else [".tex", ".md", ".pdf", ".html"])
        content: str | bytes
        if fragment:
            content = self._fragment(file.stem)
        elif ending == ".html":
            content = to_html(self._title, self._set_blocks(), self._language)
        elif ending == ".md":
            content = self.to_markdown()
        elif ending == ".pdf":
            content = to_pdf(self.to_latex())
        else:
            content = self.to_latex()
        write_file(path, content, overwrite=overwrite)

    def _set_blocks(self) -> list[SetBlock]:
        return set_blocks(self._blocks, self._blank)

    def _fragment(self, stem: str | None = None) -> str:
        blocks = set_blocks(self._blocks, self._blank, FRAGMENT_LINE)
        return to_fragment(self._title, blocks, stem)

    def _repr_markdown_(self) -> str:
        return self.to_markdown()

    def __repr__(self) -> str:
        return f"<Derivation {self._title!r}>"
