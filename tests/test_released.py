"""A program that was written against the first release keeps working. See released/README.md."""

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
PINNED = json.loads((RELEASED / "surface.json").read_text(encoding="utf-8"))


def files(pattern):
    return pytest.mark.parametrize("file", sorted(RELEASED.glob(pattern)), ids=lambda file: file.name)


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


def test_names_and_arguments():
    assert breaks(PINNED["names"], surface.names()) == []


def test_attributes_of_results():
    found = surface.results()
    assert {
        key: lost for key, old in PINNED["results"].items() if (lost := breaks(old, surface.members(found[key])))
    } == {}


@pytest.mark.parametrize("command", PINNED["commands"])
def test_flags(command):
    old, new = PINNED["commands"][command], surface.flags()[command]
    for flag, (*shape, choices) in old.items():
        assert new[flag][:3] == shape, flag
        assert set(choices) <= set(new[flag][3]), flag
    assert [flag for flag, (_, _, required, _) in new.items() if required and flag not in old] == []


@pytest.mark.parametrize("name", PINNED["examples"])
def test_examples_keep_their_meaning(name):
    found = surface.example(name)
    for key, pinned in PINNED["examples"][name].items():
        assert found[key] == (pytest.approx(pinned, rel=1e-9, abs=1e-15) if key in ("A", "gain") else pinned), key


def test_exercises_keep_their_keys():
    keys = tomllib.loads((ROOT / "symtherm" / "course" / "exercises.toml").read_text(encoding="utf-8"))
    assert {number: keys.get(number) for number in PINNED["exercises"]} == PINNED["exercises"]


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
