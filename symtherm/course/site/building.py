"""The files of the site: an index, the lectures with their slider studies, the handouts and the notebooks."""

import base64
import html
import io
import os
import re
import zipfile
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from importlib.resources import files
from multiprocessing import get_context
from pathlib import Path
from string import Template
from typing import NamedTuple
from urllib.parse import quote

from symtherm.course.lecture_copies import handed_out, lecture_files, pictures
from symtherm.course.own_files import update_folder, usable_folder
from symtherm.course.site.in_kernel import HANDOUT, STUDY
from symtherm.course.site.markup import from_cells, from_markdown
from symtherm.course.site.running import run_lecture
from symtherm.data import PathLike, as_path
from symtherm.quantities import ModelError

_RECORD = ".symtherm-site.json"
_COURSE = "Heat flow in buildings"
_MOST_KERNELS = 4


class _Lecture(NamedTuple):
    """``title``, ``question`` and ``body`` are HTML. ``handout`` has a text for each ending of a file."""

    stem: str
    title: str
    question: str
    body: str
    studies: dict[str, str]
    handout: dict[str, str]
    remarks: list[str]


def write_site(
    folder: PathLike, solutions: bool, lectures: PathLike | None, report: Callable[[str], None]
) -> tuple[list[str], list[str]]:
    """Run the lectures of the course, or those in a folder, and write the site. Nothing is written if one fails.

    Return the names of the files that were written, and of those kept because the user changed them.
    """
    sources = lecture_files() if lectures is None else sorted(as_path(lectures).glob("[!.]*.ipynb"))
    if not sources:
        raise ModelError(f"There is no notebook in '{lectures}'. `symtherm lab --copy-only` copies the lectures.")
    if any(source.stem.lower() == "index" for source in sources):
        raise ModelError("The site has an index of its own. Give index.ipynb another name.")
    notebooks = {source.name: handed_out(source, solutions) for source in sources}
    usable_folder(folder)
    done = []
    # Each kernel's client wants the signals of a process of its own.
    pool = ProcessPoolExecutor(min(os.cpu_count() or 1, _MOST_KERNELS, len(sources)), get_context("spawn"))
    try:
        for lecture in pool.map(_lecture, notebooks.values(), sources):
            done.append(lecture)
            report("\n  ".join([f"{lecture.stem} has run.", *lecture.remarks]))
    finally:
        pool.shutdown(cancel_futures=True)
    drawings = pictures(sources[0].parent)
    contents = {name: _resource(name).encode() for name in ("site.css", "site.js")} | drawings
    contents |= {"lectures.zip": _zipped(notebooks | drawings), "index.html": _index(done, solutions)}
    for before, lecture, after in zip([None, *done], done, [*done[1:], None], strict=False):
        links = [_link("index.html", "Contents")]
        links += [_link(f"{before.stem}.html", "← previous")] if before else []
        links += [_link(f"{after.stem}.html", "next →")] if after else []
        contents[f"{lecture.stem}.html"] = _page(lecture.title, lecture.body + _handout_line(lecture), links)
        contents |= {name: page.encode() for name, page in lecture.studies.items()} | _handout_files(lecture)
    return update_folder(folder, contents, _RECORD, tidy=True)


def _lecture(content: bytes, source: Path) -> _Lecture:
    cells, last = run_lecture(content, source)
    studies: dict[str, str] = {}

    def store(page: str) -> str:
        studies[name := f"sliders/{source.stem}-{len(studies) + 1}.html"] = page
        return quote(name)

    body = from_cells(cells, store)
    title = re.search(r"<h1[^>]*>(.*?)</h1>", body, re.S)
    question = re.search(r"<strong>The question\.</strong>(.*?)</p>", body, re.S)
    handout = next((dict(each.data[HANDOUT]) for each in last if HANDOUT in each.get("data", ())), {})
    shown = [each.get("data", {}).get(STUDY, {}) for cell in cells for each in cell.get("outputs", ())]
    remarks = [f"A panel is only a picture. {each['refusal']}" for each in shown if "refusal" in each]
    remarks += [f"Its handout has no PDF. {handout.pop('refusal')}"] if "refusal" in handout else []
    name = title[1] if title else html.escape(source.stem)
    return _Lecture(source.stem, name, question[1] if question else "", body, studies, handout, remarks)


def _index(lectures: Sequence[_Lecture], solutions: bool) -> bytes:
    rows = "".join(
        f"<li><p>{_link(f'{each.stem}.html', each.title)}</p><p>{each.question}</p>{_handout_line(each)}</li>\n"
        for each in lectures
    )
    text = Template(_resource("index.html"))
    return _page(_COURSE, text.substitute(title=_COURSE, rows=rows, solutions="with" if solutions else "without"), [])


def _handout_line(lecture: _Lecture) -> str:
    forms = {"md": ("html", "to read"), "pdf": ("pdf", "PDF"), "tex": ("tex", "LaTeX")}
    links = [
        _link(f"handouts/{lecture.stem}.{ending}", words)
        for form, (ending, words) in forms.items()
        if form in lecture.handout
    ]
    return f'<p class="handout">Handout: {" · ".join(links)}</p>' if links else ""


def _handout_files(lecture: _Lecture) -> dict[str, bytes]:
    if not (handout := lecture.handout):
        return {}
    links = [_link("../index.html", "Contents"), _link(f"../{lecture.stem}.html", lecture.title)]
    # In a notebook a handout's headings stand one level lower.
    body = from_markdown(re.sub(r"^#(#+ )", r"\1", handout["md"], flags=re.M))
    forms = {"html": _page(f"Handout for {lecture.title}", body, links, "../"), "tex": handout["tex"].encode()}
    forms |= {"pdf": base64.b64decode(handout["pdf"])} if "pdf" in handout else {}
    return {f"handouts/{lecture.stem}.{ending}": content for ending, content in forms.items()}


def _page(title: str, body: str, links: Sequence[str], root: str = "") -> bytes:
    navigation = f"<nav>{''.join(links)}</nav>" if links else ""
    parts = {"title": re.sub("<[^>]*>", "", title), "body": body, "navigation": navigation, "root": root}
    return Template(_resource("page.html")).substitute(parts).encode()


def _link(name: str, words: str) -> str:
    return f'<a href="{quote(name)}">{words}</a>'


def _resource(name: str) -> str:
    return (files(__package__) / name).read_text(encoding="utf-8")


def _zipped(contents: Mapping[str, bytes]) -> bytes:
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in contents.items():
            # With no date of its own, the same course is the same file.
            entry = zipfile.ZipInfo(f"lectures/{name}")
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()
