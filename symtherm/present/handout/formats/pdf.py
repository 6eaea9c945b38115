"""A LaTeX document, compiled."""

import os
import re
import shutil
import subprocess
from collections.abc import Mapping

from symtherm.data import scratch_folder
from symtherm.quantities import ModelError

#: More than the PDF of a long handout takes, with its log.
_BYTES_FOR_A_PDF = 2_000_000


def to_pdf(latex: str, pictures: Mapping[str, bytes] | None = None) -> bytes:
    """Return a document compiled by pdflatex. ``pictures`` has the files that it includes, by their names."""
    program = shutil.which("pdflatex")
    if program is None:
        raise ModelError(
            "A PDF needs pdflatex. Install MiKTeX (Windows), MacTeX (macOS), or the packages texlive-latex-base, "
            "texlive-latex-recommended and texlive-pictures (Debian, Ubuntu). Or save as .html and print that."
        )
    with scratch_folder("the PDF") as folder:
        source = folder / "handout.tex"
        source.write_text(latex, encoding="utf-8")
        for name, content in (pictures or {}).items():
            (folder / name).write_bytes(content)
        command = [program, "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", source.name]
        # With a fixed date the same handout is the same file, so saving it again replaces nothing.
        environment = os.environ | {"SOURCE_DATE_EPOCH": "0"}
        try:
            done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, timeout=180)
        except subprocess.TimeoutExpired:
            raise ModelError("pdflatex did not finish in three minutes. Save as .tex and compile that.") from None
        except OSError as error:
            raise ModelError(f"pdflatex cannot be started: {error.strerror}. Save as .html or .tex.") from None
        result = source.with_suffix(".pdf")
        pdf = result.read_bytes() if result.exists() else b""
        if done.returncode == 0 and pdf.rstrip().endswith(b"%%EOF"):
            return pdf
        # pdflatex has many ways to fail on a full disk. If that is the cause, this fails too, and names it.
        (folder / "room").write_bytes(os.urandom(_BYTES_FOR_A_PDF))
        reason = re.search(r"^! ?(.*)", done.stdout.decode(errors="replace"), re.M)
        if reason is None:
            raise ModelError("pdflatex stopped before the PDF was whole. Is the disk full? Else save as .html.")
        raise ModelError(f"pdflatex failed: {reason[1]} It needs amsmath, geometry and TikZ.")
