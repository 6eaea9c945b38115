"""A program that was written against a release keeps working. See released/README.md."""

import json
import runpy
import shlex
import tomllib

import pytest

import symtherm as st
from symtherm.cli import main
from tests import surface
from tests.support import ROOT

RELEASED = ROOT / "tests" / "released"
FOLDERS = {"5025451": RELEASED, "4ac32d1": RELEASED / "4ac32d1"}
PINNED = {commit: json.loads((folder / "surface.json").read_text("utf-8")) for commit, folder in FOLDERS.items()}
each_release = pytest.mark.parametrize("commit", PINNED)


def files(pattern):
    found = [file for folder in FOLDERS.values() for file in sorted(folder.glob(pattern))]
    return pytest.mark.parametrize("file", found, ids=lambda file: file.relative_to(RELEASED).as_posix())


def entries(kind):
    return pytest.mark.parametrize(
        ("commit", "name"), [(commit, name) for commit in PINNED for name in PINNED[commit][kind]]
    )


def breaks(old, new):
    """Return the names in ``old`` that are gone, or that some call which was valid no longer fits."""

    def fits(before, now):
        # An argument that had to be given may get a default.
        needed = [each[0] for each in before if each[2] is None]
        now = [[name, kind, None if name in needed else default] for name, kind, default in now]
        by_place = [
            [each for each in side if each[1] != "KEYWORD_ONLY" and "VAR" not in each[1]] for side in (before, now)
        ]
        added = [each for each in now if each not in before]
        return (
            all(each in now for each in before)
            and by_place[1][: len(by_place[0])] == by_place[0]
            and all(default is not None or "VAR" in kind for _, kind, default in added)
        )

    return [
        name
        for name, before in old.items()
        if name not in new or (before is not None and (new[name] is None or not fits(before, new[name])))
    ]


@pytest.mark.parametrize(
    ("now", "is_kept"),
    [
        (lambda a, b=1, c=2, *, d=3, e=4: 0, True),
        (lambda a=0, b=1, *, d=3: 0, True),
        (lambda a, c=2, b=1, *, d=3: 0, False),
        (lambda a, b=2, *, d=3: 0, False),
        (lambda a, b=1, *, d=3, e: 0, False),
        (lambda a, *, b=1, d=3: 0, False),
        (lambda x, b=1, *, d=3: 0, False),
    ],
)
def test_the_comparison_sees_a_break(now, is_kept):
    before = surface.arguments(lambda a, b=1, *, d=3: 0)
    assert (breaks({"f": before}, {"f": surface.arguments(now)}) == []) == is_kept


@each_release
def test_names_and_arguments(commit):
    assert breaks(PINNED[commit]["names"], surface.names()) == []


@each_release
def test_attributes_of_results(commit):
    found = surface.results()
    assert {
        key: lost
        for key, old in PINNED[commit]["results"].items()
        if (lost := breaks(old, surface.members(found[key])))
    } == {}


@entries("commands")
def test_flags(commit, name):
    old, new = PINNED[commit]["commands"][name], surface.flags()[name]
    for flag, (*shape, choices) in old.items():
        assert new[flag][:3] == shape, flag
        assert set(choices) <= set(new[flag][3]), flag
    assert [flag for flag, (_, _, required, _) in new.items() if required and flag not in old] == []


@entries("examples")
def test_examples_keep_their_meaning(commit, name):
    found = surface.example(name)
    for key, pinned in PINNED[commit]["examples"][name].items():
        assert found[key] == (pytest.approx(pinned, rel=1e-9, abs=1e-15) if key in ("A", "gain") else pinned), key


@each_release
def test_exercises_keep_their_keys(commit):
    keys = tomllib.loads((ROOT / "symtherm" / "course" / "exercises.toml").read_text(encoding="utf-8"))
    assert {number: keys.get(number) for number in PINNED[commit]["exercises"]} == PINNED[commit]["exercises"]


@pytest.mark.filterwarnings("ignore::UserWarning")
@files("lectures/*.py")
def test_a_lecture(file, monkeypatch):
    verdicts, check = [], st.check

    def recorded(answer, *more, **named):
        verdict = check(answer, *more, **named)
        verdicts.extend([verdict] if "exercise" in named and answer is not ... else [])
        return verdict

    monkeypatch.setattr(st, "check", recorded)
    runpy.run_path(str(file))
    assert len(verdicts) >= 3
    assert all(verdicts), verdicts


@files("manual/*")
def test_a_page_of_the_manual(file):
    room = st.examples.room()
    room.save("room.toml")
    st.simulate(room, {"Q_h": [0, 0, 1500] * 30}, dt="1 h", outputs=["T_r", "T_u", "Q_h"]).to_csv("log.csv")
    if file.suffix == ".py":
        runpy.run_path(str(file))
    elif file.suffix == ".sh":
        for line in file.read_text(encoding="utf-8").splitlines():
            assert main(shlex.split(line)[1:]) == 0, line
    else:
        net = st.load(file)
        assert list(st.operating_point(net, dict.fromkeys(net.inputs, 0)))[: len(net.nodes)] == net.nodes
