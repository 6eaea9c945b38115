"""The code in the README and the manual runs, and their links lead somewhere."""

import re
import runpy
import shlex
from pathlib import Path

import pytest

import symtherm as st
from symtherm.cli import main
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page(page):
    room = st.examples.room()
    room.save("room.toml")
    st.simulate(room, {"Q_h": [0, 0, 1500] * 30}, dt="1 h", outputs=["T_r", "T_u", "Q_h"]).to_csv("log.csv")
    Path("page.py").write_text("\n".join(blocks(page, "python")), encoding="utf-8")
    runpy.run_path("page.py")
    for line in "".join(blocks(page, "console")).splitlines():
        assert main(shlex.split(line)[1:]) == 0, line
    for kind in ("toml", "csv"):
        for text in blocks(page, kind):
            Path(f"model.{kind}").write_text(text, encoding="utf-8")
            net = st.load(f"model.{kind}")
            assert list(st.operating_point(net, dict.fromkeys(net.inputs, 0)))[: len(net.nodes)] == net.nodes
    for link in re.findall(r'(?:\]\(|src=")([\w./#-]+\.(?:md|png)[\w#-]*)', page.read_text(encoding="utf-8")):
        name, _, anchor = link.partition("#")
        assert f"# {anchor.replace('-', ' ')}".encode() in (page.parent / name).read_bytes().lower() or not anchor, link


def test_ci_runs_the_readmes_test_command():
    assert blocks(PAGES[0], "sh")[0].splitlines()[1] in (ROOT / ".ci" / "run").read_text(encoding="utf-8")
