"""Imports run one way, heavy libraries load late, and the public names are documented."""

import inspect
import shutil
import subprocess
import sys
import sysconfig
from collections import Counter

import pytest

import symtherm as st
from tests.support import ROOT

PACKAGE = ROOT / "symtherm"


def test_imports_run_one_way_and_in_no_circle():
    program = shutil.which("lint-imports", path=sysconfig.get_path("scripts"))
    done = subprocess.run([program, "--no-cache"], cwd=ROOT, capture_output=True, encoding="utf-8", errors="replace")
    assert done.returncode == 0, done.stdout


def test_no_folder_is_a_hall():
    counts = Counter(file.parent for file in PACKAGE.rglob("*.py") if file.stem != "__init__")
    assert {folder: count for folder, count in counts.items() if count > 15} == {}


@pytest.mark.parametrize(
    ("code", "unwanted"),
    [
        ("import symtherm.cli", ["numpy", "sympy", "pandas"]),
        (
            "import symtherm as st; st.simulate(st.examples.room(), duration='1 d')",
            ["matplotlib", "ipywidgets", "pint", "pvlib"],
        ),
    ],
)
def test_heavy_libraries_load_on_first_use(code, unwanted):
    check = f"{code}; import sys; print([name for name in {unwanted} if name in sys.modules])"
    assert subprocess.run([sys.executable, "-c", check], capture_output=True, text=True).stdout.strip() == "[]"


def test_each_public_name_has_an_example_and_a_line_in_the_manual():
    manual = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    for module in (st, st.laws, st.plant, st.measures, st.examples):
        for name in module.__all__:
            member = getattr(module, name)
            assert f"`{name}" in manual or f".{name}" in manual, name
            if inspect.isfunction(member) or inspect.isclass(member):
                assert ">>>" in member.__doc__, name
