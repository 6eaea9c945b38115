"""A lecturer's script or talk that takes in fragments."""

import re
import subprocess
from pathlib import Path

from tests.support import compiled, program

ARTICLE = r"\documentclass{article}"


def typeset(preamble, body, first_fragment):
    """Return the text of a host document after two passes. It loads only what a fragment's first line asks for."""
    packages = Path(first_fragment).read_text(encoding="ascii").splitlines()[0].removeprefix("% Needs ")
    start, _, settings = preamble.partition("\n")
    source = "\n".join([start, packages, settings, r"\begin{document}", body, r"\end{document}"])
    Path("host.tex").write_text(source, encoding="ascii")
    subprocess.run([program("pdflatex"), "-interaction=batchmode", "-draftmode", "host.tex"], capture_output=True)
    compiled("host.tex")
    log = Path("host.log").read_text(encoding="latin-1")
    assert re.findall(r".*(?:undefined|multiply.defined|duplicate ignored).*", log) == []
    return subprocess.run([program("pdftotext"), "-layout", "host.pdf", "-"], capture_output=True).stdout.decode()


def numbers_in(text):
    """Return the numbers that stand beside equations, from the first page to the last."""
    return re.findall(r"(?:  |^)\(([\d.]+)\)(?=  |$)", text, re.M)


def count_in(*names):
    return sum(Path(name).read_text(encoding="ascii").count(r"\label{") for name in names)
