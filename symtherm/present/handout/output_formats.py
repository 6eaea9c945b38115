"""The blocks of a handout as LaTeX, Markdown or a PDF."""

import base64
import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path

from symtherm.present.figure import as_bytes
from symtherm.present.handout.blocks import Block, Equations, Heading, Paragraph, Prose, Table
from symtherm.present.math import aligned, markdown_text, rows, tex_math, tex_text
from symtherm.quantities import ModelError

_PREAMBLE = r"""\documentclass[11pt,a4paper,fleqn]{article}
\usepackage[margin=2cm]{geometry}
\usepackage{amsmath,amssymb,longtable,tikz}
\setlength{\parindent}{0pt}
\setlength{\parskip}{1ex}
\setlength{\mathindent}{1em}
\begin{document}
\raggedright"""
_BLANK = r"\underline{\hspace{16em}}"


def to_latex(title: str, blocks: Sequence[Block], *, blank: bool, comma: bool, fragment: bool) -> str:
    """Return a whole document, or a fragment that needs amsmath, amssymb, longtable and tikz."""
    if fragment:
        parts = [r"% Needs \usepackage{amsmath,amssymb,longtable,tikz} and a text width of 16 cm.", r"\begingroup"]
    else:
        # A title without spaces must still be able to break.
        words = re.sub(r"(\S{30})", "\\1\n", title.replace("\n", " ")).split("\n")
        parts = [_PREAMBLE, r"{\Large\bfseries " + r"\allowbreak{}".join(map(tex_text, words)) + r"\par}"]
    parts.append(r"\allowdisplaybreaks")
    for block in _flowing(blocks, blank):
        if isinstance(block, Heading):
            parts.append(f"\n\\subsection*{{{tex_text(block.text)}}}")
        elif isinstance(block, Paragraph):
            parts.append("\n" + _tex_prose(block.parts))
        elif isinstance(block, Equations):
            found = [_narrow(row, "15.3cm") for row in _rows(block, blank, comma)]
            parts.append(tex_math(aligned(found, "align*")))
        elif isinstance(block, Table):
            head = " & ".join(map(tex_text, block.header))
            body = "".join(" & ".join(map(_tex_prose, row)) + " \\\\\n" for row in block.body)
            columns = "l" * len(block.header)
            # Set in one chunk and with no repeated head, its columns line up in the first pass.
            parts.append(rf"\setcounter{{LTchunksize}}{{999}}\begin{{longtable}}{{{columns}}}")
            parts.append(f"{head} \\\\ \\hline \\noalign{{\\smallskip}}\n{body}\\end{{longtable}}")
        else:
            parts.append(f"\\begin{{center}}\n{block.tikz()}\n\\end{{center}}")
    return "\n".join([*parts, r"\endgroup" if fragment else r"\end{document}", ""])


def to_markdown(title: str, blocks: Sequence[Block], *, blank: bool, comma: bool) -> str:
    """Return Markdown with its mathematics between dollars and its picture inside."""
    parts = [f"## {markdown_text(title)}"]
    for block in _flowing(blocks, blank):
        if isinstance(block, Heading):
            parts.append(f"### {markdown_text(block.text)}")
        elif isinstance(block, Paragraph):
            parts.append(_markdown_prose(block.parts))
        elif isinstance(block, Equations):
            parts.append(f"$$\n{aligned(_rows(block, blank, comma))}\n$$")
        elif isinstance(block, Table):
            cells = [
                block.header,
                ["---"] * len(block.header),
                *(list(map(_markdown_prose, row)) for row in block.body),
            ]
            parts.append("\n".join(f"| {' | '.join(row)} |" for row in cells))
        else:
            parts.append(
                f"![](data:image/png;base64,{base64.b64encode(as_bytes(block.figure(), 'png', 100)).decode()})"
            )
    return "\n\n".join(parts) + "\n"


def to_pdf(latex: str) -> bytes:
    """Return a document compiled by pdflatex."""
    program = shutil.which("pdflatex")
    if program is None:
        raise ModelError(
            "A PDF needs pdflatex. Install MiKTeX (Windows), MacTeX (macOS), or the packages texlive-latex-base, "
            "texlive-latex-recommended and texlive-pictures (Debian, Ubuntu). Or save as .tex or .md."
        )
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder) / "handout.tex"
        source.write_text(latex, encoding="utf-8")
        command = [program, "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", source.name]
        # With a fixed date the same handout is the same file, so saving it again replaces nothing.
        environment = os.environ | {"SOURCE_DATE_EPOCH": "0"}
        try:
            done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, timeout=180)
        except subprocess.TimeoutExpired:
            raise ModelError("pdflatex did not finish in three minutes. Save as .tex and compile that.") from None
        if done.returncode:
            reason = re.search(r"^! (.*)", done.stdout.decode(errors="replace"), re.M)
            raise ModelError(f"pdflatex failed: {reason[1] if reason else ''} It needs amsmath, geometry and TikZ.")
        return source.with_suffix(".pdf").read_bytes()


def _flowing(blocks: Sequence[Block], blank: bool) -> list[Block]:
    """Return the blocks with the sentences that follow each other joined into paragraphs."""
    found: list[Block] = []
    for block in blocks:
        before = found[-1] if found else None
        if not isinstance(block, Paragraph) or not isinstance(before, Paragraph):
            found.append(block)
        elif not (blank and block.is_aside):
            found[-1] = Paragraph([*before.parts[:-1], f"{before.parts[-1]} {block.parts[0]}", *block.parts[1:]])
    return found


def _rows(block: Equations, blank: bool, comma: bool) -> list[str]:
    if blank:
        asked = [line for line in block.results if not line.is_premise]
        blanks = [rf"{line.left} = \rule{{0pt}}{{{7 if line.right.is_Matrix else 4}ex}}{_BLANK}" for line in asked]
        # Definitions that lead to no result belong to the task.
        premises = [line for line in block.results if line.is_premise] if block.results else block.definitions
        return rows(premises, comma) + blanks
    return rows(block.definitions, comma) + rows(block.results, comma)


def _narrow(latex: str, width: str) -> str:
    """Return mathematics that is scaled down if a long name, which cannot be broken, makes it too wide."""
    if not re.search(r"\\mathrm\{(?:[^{}]|\{[^{}]*\}){20}", latex):
        return latex
    return rf"\resizebox{{\ifdim\width>{width} {width}\else\width\fi}}{{!}}{{$\displaystyle {latex}$}}"


def _tex_prose(parts: Prose) -> str:
    return "".join(
        f"${tex_math(_narrow(part, '7cm'))}$" if k % 2 and part else tex_text(part) for k, part in enumerate(parts)
    )


def _markdown_prose(parts: Prose) -> str:
    return "".join(f"${part}$" if k % 2 and part else markdown_text(part) for k, part in enumerate(parts))
