"""Saving on a full disk, and side by side with another program."""

import errno
import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import symtherm as st
from symtherm.cli import main
from symtherm.data import write_file
from tests.support import program, refused


def panel_saver(name, overwrite):
    panel = st.explore(st.examples.one_mass(), view="stationary")
    try:
        panel.save(name, overwrite=overwrite)
    finally:
        panel.close()


def handout():
    return st.derive(st.examples.one_mass(), sections=["balance"])


SAVERS = {
    "model.toml": lambda name, overwrite: st.examples.room().save(name, overwrite=overwrite),
    "circuit.csv": lambda name, overwrite: st.examples.room().save(name, overwrite=overwrite),
    "handout.tex": lambda name, overwrite: handout().save(name, overwrite=overwrite),
    "handout.md": lambda name, overwrite: handout().save(name, overwrite=overwrite),
    "handout.html": lambda name, overwrite: handout().save(name, overwrite=overwrite),
    "handout.pdf": lambda name, overwrite: program("pdflatex") and handout().save(name, overwrite=overwrite),
    "diagram.pdf": lambda name, overwrite: st.diagram(st.examples.one_mass()).save(name, overwrite=overwrite),
    "panel.png": panel_saver,
    "panel.csv": panel_saver,
    "panel.html": panel_saver,
}


def failing(code):
    def fail(*_, **__):
        raise OSError(code, os.strerror(code))

    return fail


@pytest.fixture(params=["with hard links", "without"])
def file_system(request, monkeypatch):
    if request.param == "without":
        monkeypatch.setattr("os.link", failing(errno.EPERM))


@pytest.mark.parametrize("name", SAVERS)
def test_a_full_disk_is_named_and_nothing_is_lost(name, monkeypatch):
    Path(name).write_bytes(b"my notes")
    monkeypatch.setattr("os.fsync", failing(errno.ENOSPC))
    with refused("No space left.*disk is full"):
        SAVERS[name](name, overwrite=True)
    assert {file.name: file.read_bytes() for file in Path().iterdir()} == {name: b"my notes"}


@pytest.mark.parametrize("name", SAVERS)
def test_a_file_that_appears_while_saving_is_kept(name, file_system, monkeypatch):
    monkeypatch.setattr("os.fsync", lambda _: Path(name).write_bytes(b"the other's work"))
    with refused("already exists"):
        SAVERS[name](name, overwrite=False)
    assert {file.name: file.read_bytes() for file in Path().iterdir()} == {name: b"the other's work"}


@pytest.mark.parametrize(("contents", "successes"), [("abcd", 1), ("aaaa", 4)])
def test_of_several_writers_only_those_succeed_whose_content_is_there(contents, successes, file_system, monkeypatch):
    # Each has found the name free and written its draft before any goes on.
    all_there = threading.Barrier(len(contents))
    monkeypatch.setattr("os.fsync", lambda _: all_there.wait(60))

    def saved(content):
        try:
            write_file("model.toml", content, overwrite=False)
        except st.ModelError:
            return None
        return content

    with ThreadPoolExecutor(len(contents)) as pool:
        winners = list(filter(None, pool.map(saved, contents)))
    assert winners == [Path("model.toml").read_text(encoding="utf-8")] * successes
    assert list(Path().iterdir()) == [Path("model.toml")]


def test_a_reserved_name_is_given_back_after_a_failure(monkeypatch):
    monkeypatch.setattr("os.link", failing(errno.EPERM))
    monkeypatch.setattr(Path, "replace", failing(errno.ENOSPC))
    with refused("disk is full"):
        st.examples.room().save("model.toml")
    assert list(Path().iterdir()) == []


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="Windows has no such pipes.")
def test_only_an_ordinary_file_is_replaced():
    os.mkfifo("pipe.toml")
    with refused("ordinary file"):
        st.examples.room().save("pipe.toml", overwrite=True)


@pytest.mark.parametrize("limit", [100, 10_000])
def test_a_pdf_whose_temporary_files_find_no_room(limit, monkeypatch):
    """With 100 bytes the LaTeX cannot be written, and with 10 000 pdflatex fails."""
    resource = pytest.importorskip("resource")
    program("pdflatex")
    Path("scratch").mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(Path("scratch").resolve()))
    document = handout()
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (limit, before[1]))
    try:
        with refused("temporary files for the PDF.*disk is full"):
            document.save("handout.pdf")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
    assert list(Path().rglob("*")) == [Path("scratch")]


def test_a_pdf_without_a_temporary_folder(monkeypatch):
    program("pdflatex")
    monkeypatch.setattr("tempfile.mkdtemp", failing(errno.ENOSPC))
    with refused("No space left"):
        handout().save("handout.pdf")


def test_the_lectures_on_a_full_disk(monkeypatch, capsys):
    monkeypatch.setattr("os.fsync", failing(errno.ENOSPC))
    assert main(["lab", "course", "--copy-only"]) == 2
    assert "disk is full" in capsys.readouterr().err
    assert list(Path("course").iterdir()) == []


@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_printing_into_a_file_that_finds_no_room(unbuffered, monkeypatch):
    monkeypatch.setenv("PYTHONUNBUFFERED", unbuffered)
    pytest.importorskip("resource")
    code = (
        "import resource, sys; from symtherm.cli import main; import symtherm.present.handout.derive; "
        "resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)); sys.exit(main(['derive', '--sections', 'balance']))"
    )
    with Path("handout.tex").open("wb") as output:
        done = subprocess.run([sys.executable, "-B", "-c", code], stdout=output, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 2
    assert "disk is full" in done.stderr
    assert "Error" not in done.stderr
