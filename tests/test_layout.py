"""Imports run one way, heavy libraries load late, and the public names are documented."""

import ast
import inspect
import subprocess
import sys

import pytest

import symtherm as st
from tests.support import ROOT

MAY_IMPORT = {
    "model": set(),
    "symbolic": {"model"},
    "numeric": {"model", "symbolic"},
    "physics": {"model"},
    "data": {"model", "physics"},
    "present": {"model", "symbolic", "numeric", "physics", "data"},
    "examples": {"model", "numeric", "physics", "data"},
}
#: A network saves itself, and results show themselves in a notebook.
HOOKS = {"save", "_repr_latex_", "_repr_mimebundle_"}


def imported(node):
    if isinstance(node, ast.FunctionDef) and node.name in HOOKS:
        return set()
    if isinstance(node, ast.ImportFrom) and node.level == 2:
        return {(node.module or node.names[0].name).split(".")[0]}
    if isinstance(node, ast.Import | ast.ImportFrom):
        return {"symtherm"} if "symtherm" in ast.unparse(node) else set()
    return set().union(*map(imported, ast.iter_child_nodes(node)))


@pytest.mark.parametrize("layer", MAY_IMPORT)
def test_imports_run_one_way(layer):
    files = list((ROOT / "symtherm" / layer).glob("*.py"))
    assert files
    for file in files:
        assert imported(ast.parse(file.read_bytes())) <= MAY_IMPORT[layer], file.name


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
