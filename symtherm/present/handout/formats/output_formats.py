"""The blocks of a handout as LaTeX, Markdown or a PDF."""

import base64
import os
import re
import shutil
import subprocess
from collections.abc import Sequence

from symtherm.data import scratch_folder
from symtherm.present.figure import as_bytes
from symtherm.present.handout.blocks import Heading, Paragraph, Picture, Table
from symtherm.present.handout.formats.numbering import Display, SetBlock
from symtherm.present.math import LINE, aligned, at_most, markdown_prose, markdown_text, tex_math, tex_prose, tex_text
from symtherm.present.phrases import Prose
from symtherm.quantities import ModelError

_PREAMBLE = r"""\documentclass[11pt,a4paper,fleqn]{article}
\usepackage[margin=2cm]{geometry}
\usepackage{amsmath,amssymb,longtable,tikz}
\setlength{\parindent}{0pt}
\setlength{\parskip}{1ex}
\setlength{\mathindent}{1em}
\begin{document}
\raggedright"""
_UNBROKEN_ROWS = 22
#: More than the PDF of a long handout takes, with its log.
_BYTES_FOR_A_PDF = 2_000_000
#: The width of an equation beside its number.
_ROOM = r"\dimexpr\linewidth-4.2em\relax"


def to_latex(title: str, blocks: Sequence[SetBlock], *, fragment: bool) -> str:
    """Return a whole document, or a fragment that needs amsmath, amssymb, longtable and tikz."""
    if fragment:
        parts = [r"% Needs \usepackage{amsmath,amssymb,longtable,tikz} and a text width of 16 cm.", r"\begingroup"]
    else:
        parts = [_PREAMBLE, r"{\Large\bfseries " + _breakable([title]) + r"\par}"]
    parts.append(r"\allowdisplaybreaks \interlinepenalty=10000")
    for block, after in zip(blocks, [*blocks[1:], None], strict=False):
        if isinstance(block, Heading):
            parts.append(f"\n\\subsection*{{{tex_text(block.text)}}}")
        elif isinstance(block, Paragraph):
            parts.append("\n" + tex_prose(block.parts))
        elif isinstance(block, Display):
            found = [at_most(row.latex, _ROOM, always=row.width > 0.8 * LINE) + tag for row, tag in block.rows]
            # A picture stays on the page of the step that it shows.
            penalty = 10000 * (isinstance(after, Picture) and len(found) < 12)
            parts.append(rf"\postdisplaypenalty={penalty} \interdisplaylinepenalty={penalty}\relax")
            # A page may break between two equations, but not within one.
            ends = [rf" \\{'' if tag else '*'}[1ex]" for _, tag in block.rows[:-1]] + [""]
            body = (f"& {tex_math(row)}{end}" for row, end in zip(found, ends, strict=True))
            parts += [r"\begin{align*}", *body, r"\end{align*}"]
        elif isinstance(block, Table):
            parts += _tex_table(block)
        else:
            parts.append(f"\\par\\nopagebreak\\smallskip{{\\centering\n{block.scene.tikz()}\\par}}\\smallskip")
    return "\n".join([*parts, r"\endgroup" if fragment else r"\end{document}", ""])


def to_markdown(title: str, blocks: Sequence[SetBlock]) -> str:
    """Return Markdown with its mathematics between dollars and its pictures inside."""
    parts = [f"## {markdown_text(title)}"]
    for block in blocks:
        if isinstance(block, Heading):
            parts.append(f"### {markdown_text(block.text)}")
        elif isinstance(block, Paragraph):
            parts.append(markdown_prose(block.parts))
        elif isinstance(block, Display):
            # Each equation is a display of its own, so that a page can break between two.
            pending: list[str] = []
            for k, (row, tag) in enumerate(block.rows, 1):
                pending.append(row.latex)
                if tag or k == len(block.rows):
                    parts.append(f"$$\n{aligned(pending) if len(pending) > 1 else pending[0]}{tag}\n$$")
                    pending = []
        elif isinstance(block, Table):
            head, *body = (list(map(markdown_prose, row)) for row in (block.header, *block.body))
            # An export shares the page's width by the dashes.
            rule = [":--" + "-" * 9 * (k == block.wrapped) for k in range(len(head))]
            parts.append("\n".join(f"| {' | '.join(row)} |" for row in (head, rule, *body)))
        else:
            parts.append(
                f"![](data:image/png;base64,{base64.b64encode(as_bytes(block.scene.figure(), 'png', 100)).decode()})"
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
    with scratch_folder("the PDF") as folder:
        source = folder / "handout.tex"
        source.write_text(latex, encoding="utf-8")
        command = [program, "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", source.name]
        # With a fixed date the same handout is the same file, so saving it again replaces nothing.
        environment = os.environ | {"SOURCE_DATE_EPOCH": "0"}
        try:
            done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, timeout=180)
        except subprocess.TimeoutExpired:
            raise ModelError("pdflatex did not finish in three minutes. Save as .tex and compile that.") from None
        except OSError as error:
            raise ModelError(f"pdflatex cannot be started: {error.strerror}. Save as .tex or .md.") from None
        result = source.with_suffix(".pdf")
        pdf = result.read_bytes() if result.exists() else b""
        if done.returncode == 0 and pdf.rstrip().endswith(b"%%EOF"):
            return pdf
        # pdflatex has many ways to fail on a full disk. If that is the cause, this fails too, and names it.
        (folder / "room").write_bytes(os.urandom(_BYTES_FOR_A_PDF))
        reason = re.search(r"^! ?(.*)", done.stdout.decode(errors="replace"), re.M)
        if reason is None:
            raise ModelError("pdflatex stopped before the PDF was whole. Is the disk full? Else save as .tex or .md.")
        raise ModelError(f"pdflatex failed: {reason[1]} It needs amsmath, geometry and TikZ.")


def _tex_table(table: Table) -> list[str]:
    def cell(k: int, parts: Prose) -> str:
        return rf"\raggedright {_breakable(parts)}" if k == table.wrapped and is_wide else tex_prose(parts)

    is_wide = table.wrapped is not None and max(len("".join(row[table.wrapped])) for row in table.body) > 40
    columns = "".join("p{7cm}" if k == table.wrapped and is_wide else "l" for k in range(len(table.header)))
    head, *body = (" & ".join(cell(*each) for each in enumerate(row)) for row in (table.header, *table.body))
    if len(body) <= _UNBROKEN_ROWS:
        ends = (rf"{row} \tabularnewline" for row in body)
        start = rf"\par\nopagebreak\smallskip{{\centering\begin{{tabular}}{{{columns}}}"
        return [start, rf"{head} \tabularnewline \hline \noalign{{\smallskip}}", *ends, r"\end{tabular}\par}\smallskip"]
    # Set in one chunk and with no repeated head, its columns line up in the first pass.
    start = rf"\setcounter{{LTchunksize}}{{999}}\begin{{longtable}}{{{columns}}}"
    return [
        start,
        rf"{head} \\* \hline \noalign{{\smallskip}}",
        *(rf"{row} \tabularnewline" for row in body),
        r"\end{longtable}",
    ]


def _breakable(parts: Prose) -> str:
    """Return prose in which even a long word can break."""
    if len(parts) > 1:
        return tex_prose(parts)
    return r"\allowbreak{}".join(map(tex_text, re.sub(r"(\S{24})", "\\1\n", parts[0].replace("\n", " ")).split("\n")))
