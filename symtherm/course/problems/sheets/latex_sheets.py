"""The sheets of a class as one LaTeX document, in which each student starts on a new page."""

from collections.abc import Sequence

from symtherm.course.problems.cells import unit_latex
from symtherm.course.problems.sheets.contents import (
    Illustration,
    SetPart,
    SetProblem,
    SetSheet,
    Setter,
    paragraphs,
    points_text,
)
from symtherm.course.problems.sheets.illustration import OwnPicture
from symtherm.present.handout.formats import breakable, centred, latex_blocks, latex_document
from symtherm.present.math import tex_prose, tex_text
from symtherm.present.phrases import phrase

_STYLE = r"\pagestyle{myheadings} \renewcommand{\arraystretch}{1.2}"
#: Once a sheet has had two pages, the class is printed on both sides, so each further sheet starts on a front.
_NEXT_SHEET = r"""\newcount\stpages \newif\ifstduplex
\newcommand{\nextsheet}{\clearpage \advance\stpages by \numexpr\value{page}-1\relax
  \ifnum\value{page}>2 \stduplextrue \fi
  \ifstduplex \ifodd\stpages \null\thispagestyle{empty}\clearpage \advance\stpages by 1 \fi\fi
  \setcounter{page}{1}}"""
_NEXT_SOLUTION = r"\newcommand{\nextsheet}{\clearpage \setcounter{page}{1}}"


def latex_sheets(sheets: Sequence[SetSheet], setter: Setter) -> tuple[str, dict[str, bytes]]:
    """Return the document, and by their names the pictures that must lie beside it."""
    writer = _Writer(setter)
    bodies = ["\n".join(writer.sheet(sheet)) for sheet in sheets]
    opening = [
        _STYLE,
        _NEXT_SOLUTION if setter.solutions else _NEXT_SHEET,
        *writer.boxes,
    ]
    return latex_document([*opening, "\n\n\\nextsheet\n".join(bodies)]), writer.files


class _Writer:
    def __init__(self, setter: Setter) -> None:
        self._setter = setter
        self._language = setter.language
        #: The lines that set each picture once, for all students.
        self.boxes: list[str] = []
        self._box_of: dict[int, str] = {}
        self.files: dict[str, bytes] = {}

    def sheet(self, sheet: SetSheet) -> list[str]:
        variant = f"{self._word('sheet variant')}: {breakable([str(sheet.seed)])}"
        solution = f": {self._word('sheet solution')}" if self._setter.solutions else ""
        name = "" if self._setter.solutions else rf"{self._word('sheet name')}: \rule[-0.3ex]{{5.5cm}}{{0.4pt}}\qquad"
        lines = [
            rf"\markright{{\upshape {variant}}}\thispagestyle{{empty}}",
            rf"{{\Large\bfseries {breakable(sheet.title)}{solution}\par}}",
            rf"{variant}\hspace{{2em plus 1filll}}{name}\mbox{{{points_text(sheet.points, self._language)}}}",
            r"\par\smallskip\hrule\smallskip",
            *latex_blocks(paragraphs(sheet.text)),
        ]
        if not self._setter.solutions:
            lines += ["", rf"{{\small\itshape {self._word('sheet rules')}\par}}"]
        for problem in sheet.problems:
            lines += self._problem(problem)
        return lines

    def _problem(self, problem: SetProblem) -> list[str]:
        lines = []
        if self._setter.is_numbered:
            points = points_text(problem.points, self._language)
            lines += ["", rf"\subsection*{{{breakable(problem.heading)} \mdseries({points})}}"]
        lines += latex_blocks(paragraphs(problem.text))
        lines += [self._picture(picture) for picture in (problem.picture, problem.diagram) if picture is not None]
        lines += latex_blocks(problem.symbols if self._setter.solutions else problem.data)
        for part in problem.parts:
            lines += self._part(part)
        return lines

    def _part(self, part: SetPart) -> list[str]:
        question = r"\par ".join(map(tex_prose, part.question))
        points = rf"\mbox{{({points_text(part.points, self._language)})}}"
        lines = ["", rf"\medskip\textbf{{({part.letter})}}\enspace {question} {points}\par\nopagebreak"]
        if self._setter.solutions:
            return lines + latex_blocks(part.working)
        unit = tex_prose(["", unit_latex(part.key.asked_in)])
        line = rf"\rule[-0.3ex]{{4.5cm}}{{0.4pt}}\enspace\makebox[2.2cm][l]{{{unit}}}"
        return [*lines, rf"{{\raggedleft\rule{{0pt}}{{3.5ex}}{self._word('sheet answer')}: {line}\par}}"]

    def _picture(self, picture: Illustration) -> str:
        if id(picture) not in self._box_of:
            # The name of a command has no digits.
            box = r"\stpicture" + "".join(chr(ord("A") + int(digit)) for digit in str(len(self.boxes)))
            self._box_of[id(picture)] = box
            self.boxes.append(rf"\newsavebox{{{box}}}\sbox{{{box}}}{{%" + f"\n{self._drawing(picture)}}}")
        return centred(rf"\usebox{{{self._box_of[id(picture)]}}}", keeps_next=True)

    def _drawing(self, picture: Illustration) -> str:
        if not isinstance(picture, OwnPicture):
            return picture.tikz()
        picture.check_for_paper()
        self.files[picture.file_name] = picture.content
        return rf"\includegraphics[width=13cm,height=6cm,keepaspectratio]{{{picture.file_name}}}"

    def _word(self, key: str) -> str:
        return tex_text(phrase(key, self._language))
