"""A problem and a sheet of problems, as lecturers hold them."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import pandas as pd

from symtherm.course.problems.answer_tables import check_seeds, typed_answers
from symtherm.course.problems.marking import marked, save_marks
from symtherm.course.problems.seeds import Seed, checked_seed, seed_list
from symtherm.course.problems.sheets import Exam, Setter, illustration_of, markdown_sheets, save_sheets
from symtherm.course.problems.task import Condition, Task
from symtherm.course.problems.texts import Template, Words, checked_words
from symtherm.data import PathLike
from symtherm.model import LANGUAGES, Network, in_language
from symtherm.physics import Wall
from symtherm.present.math import NOTATIONS, Writing
from symtherm.quantities import ModelError, NamedNumbers, one_of, progress
from symtherm.quantities.types import Quantity

Seeds = Seed | Iterable[Seed]
#: The seed of the sheet that a notebook shows.
_EXAMPLE = "example"


class _Set:
    """What a problem and a sheet of problems have in common."""

    _exam: Exam
    _language: str

    def answers(self, seeds: Seeds) -> pd.DataFrame:
        """Return the key for a class, in SI and °C: a row for each seed, and a column for each part.

        A problem's columns are "a", "b", …, and a sheet's "1a", "1b", "2a", …. ``attrs["units"]`` has their units.
        """
        parts, listed = self._exam.parts(), seed_list(seeds)
        rows = []
        with progress(len(listed), "students") as count:
            for seed in listed:
                rows.append([task.variant(seed).keys[place] for task, place in parts.values()])
                count(1)
        values = [[key.value for key in row] for row in rows]
        table = pd.DataFrame(values, index=pd.Index(listed, name="seed"), columns=list(parts))
        table.attrs["units"] = {column: key.unit or "" for column, key in zip(parts, rows[0], strict=True)}
        return table

    def mark(
        self,
        table: pd.DataFrame | Mapping[Any, Any] | PathLike,
        *,
        seeds: Seeds | None = None,
        column: str | None = None,
        sheet: str | None = None,
        save: PathLike | None = None,
        overwrite: bool = False,
    ) -> pd.DataFrame:
        """Return the points for the students' answers, in the shape of ``answers``.

        An answer is judged as ``check`` does it, and gets all its points or none. An empty one gets none.
        One that cannot be read gets NaN: a warning lists it, and so does ``attrs["unread"]``.

        Parameters
        ----------
        table
            A DataFrame, {seed: {part: answer}}, or a CSV or xlsx file, with a row for each student.
        seeds
            Those that the sheets were saved for. A misspelt one is then refused, and a missing or repeated one named.
        column
            The heading of the column with the seeds, if there are several that are no parts.
        sheet
            The sheet of a workbook, if several have answers.
        save, overwrite
            A .csv or .xlsx file for the points, their sums and remarks; and whether it may replace another.
        """
        typed = typed_answers(table, list(self._exam.parts()), column, sheet)
        if seeds is not None:
            check_seeds(typed, seed_list(seeds))
        points = marked(typed, self._exam)
        if save is not None:
            save_marks(points, save, overwrite)
        return points

    def save(
        self,
        path: PathLike,
        seeds: Seeds,
        solutions: bool = False,
        *,
        language: str | None = None,
        overwrite: bool = False,
    ) -> None:
        """Write the sheet of one student, or those of a class.

        Parameters
        ----------
        path
            Its ending chooses the format: .pdf (which needs pdflatex), .tex, .md, .html for a practice page that checks
            each typed answer, or .xml for Moodle. The last two hold the answers. With {seed} in the name, each student
            gets a file.
        seeds
            A student's number or name, or a list of them.
        solutions
            Add the working of each part.
        language
            "en", "de" or "nl", in place of the usual one.
        overwrite
            Replace a file that holds something else.
        """
        one_of("language", language or self._language, LANGUAGES)
        listed = seed_list(seeds)
        save_sheets(path, listed, Setter(self._exam, language or self._language, bool(solutions)), overwrite)

    def _repr_markdown_(self) -> str | None:
        if not all(task.asks for task in self._exam.tasks):
            return None
        setter = Setter(self._exam, self._language, solutions=False)
        return markdown_sheets([setter.sheet(_EXAMPLE)], setter)

    def __repr__(self) -> str:
        count = sum(len(task.asks) for task in self._exam.tasks)
        return f"<{type(self).__name__} {in_language(self._exam.title, self._language)!r}, parts: {count}>"


class Problem(_Set):
    r"""A problem on a network or a ``Wall``, with other numbers for each student. It shows an example in a notebook.

    Parameters
    ----------
    subject
        A network or a wall. A wall of plain numbers has the names d_1, λ_1, d_2, …, and stands between T_i and T_e.
    title, text
        The text has places such as {l} for the values, and may have mathematics between dollars. Values that no text
        names go into a table below it. For several languages, give {"en": …, "de": …}.
    vary
        For a name, (low, high, step) or a list of choices. Nothing else varies.
    require
        A condition such as "r_2 > 2*r_1" or "T_s < 30 °C", a function of the student's subject, or a list of those.
    picture
        "diagram", or a file or a figure of your own.
    language, notation, names
        As in ``derive``.

    >>> import symtherm as st
    >>> text = "A room loses {L} to outdoor air of {T_u}. Its heater gives {Q_h}."
    >>> vary = {"L": [80, 100, 125], "T_u": (-10, 0, 2), "Q_h": ("2 kW", "3 kW", "0.25 kW")}
    >>> problem = Problem(st.examples.one_mass(), "A heated room", text, vary, require="T_r > 18")
    >>> problem.ask("How warm does it get?", "T_r", points=2)
    >>> problem.ask("Which power gives 20 °C?", lambda net: st.solve(net, "Q_h", {"T_r": 20}), points=3)
    >>> problem.values("Anna")
    L    100 W/K
    T_u  -2 °C
    Q_h  2500 W
    >>> problem.mark({"Anna": {"a": "23,0 °C", "b": "9 kW"}}).loc["Anna"].tolist()
    [2.0, 0.0]
    >>> problem.save("sheets.tex", ["Anna", "Ben", 4711])
    """

    def __init__(
        self,
        subject: Network | Wall,
        title: Words,
        text: Words,
        vary: Mapping[str, Sequence[Quantity]],
        require: Condition | Iterable[Condition] | None = None,
        *,
        picture: Any = None,
        language: str = "en",
        notation: str = "strelow",
        names: Mapping[str, str] | None = None,
    ) -> None:
        one_of("language", language, LANGUAGES)
        one_of("notation", notation, NOTATIONS)
        self._task = Task(subject, title, text, vary, require, Writing(language, notation, dict(names or {})))
        self._exam = Exam(self._task.title, None, [(self._task, illustration_of(picture))], is_numbered=False)
        self._language = language

    def ask(
        self,
        text: Words,
        answer: str | Callable[..., Any],
        points: float = 1,
        *,
        unit: str | None = None,
        tolerance: Quantity = 0.01,
    ) -> None:
        """Add a part.

        Parameters
        ----------
        text
            The question. It may have places and mathematics too.
        answer
            An output at rest, such as "T_s" or "T_w->T_s"; of a wall "U", "R_T", "temperature_factor", "q", "T_i->T_e"
            or a face such as "T_si". Or a function of one student's subject that returns an answer, as ``solve`` and
            ``until`` do, or a number. Its further parameters get the values of their names, in SI and °C.
        points
            What a right answer is worth.
        unit
            The unit in which the sheet asks for the answer, such as "cm".
        tolerance
            By how much an answer may be off: an amount such as "0.5 K", or a share, which for a temperature
            is one of 10 K.
        """
        self._task.add(text, answer, points, unit, tolerance)

    def values(self, seed: Seed) -> dict[str, float]:
        """Return one student's values of all that varies, in SI and °C. A seed gives the same on every machine."""
        numbers = self._task.variant(checked_seed(seed)).numbers
        return NamedNumbers({name: numbers[name] for name in self._task.choices}, self._task.units)


class Sheet(_Set):
    """Several problems under one title, numbered from 1: an exam, or a week's homework.

    It has ``answers``, ``mark`` and ``save`` as a ``Problem`` has. The ``text`` stands under the title.
    The ``language`` is by default that of the first problem.

    >>> import symtherm as st
    >>> room = Problem(st.examples.one_mass(), "A room", "It is heated with {Q_h}.", {"Q_h": [1500, 2000]})
    >>> room.ask("How warm does it get?", "T_r")
    >>> wall = Problem(st.Wall([st.Layer("d", 0.8)]), "A wall", "It is {d} thick.", {"d": ["24 cm", "36.5 cm"]})
    >>> wall.ask("What is its U-value?", "U")
    >>> list(Sheet("Homework 1", [room, wall]).answers(range(3)))
    ['1a', '2a']
    """

    def __init__(
        self, title: Words, problems: Iterable[Problem], text: Words = "", *, language: str | None = None
    ) -> None:
        checked_title = checked_words(title, "The first argument, the title,")
        self._problems = list(problems) if isinstance(problems, Iterable) else [problems]
        if not self._problems or not all(isinstance(problem, Problem) for problem in self._problems):
            raise ModelError("A sheet needs a title and a list of problems, as in Sheet('Exam', [pipe, wall]).")
        self._language = language or self._problems[0]._language
        one_of("language", self._language, LANGUAGES)
        tasks = [problem._exam.problems[0] for problem in self._problems]
        self._exam = Exam(checked_title, Template(text, [], "The sheet's text"), tasks, is_numbered=True)

    def values(self, seed: Seed) -> dict[int, dict[str, float]]:
        """Return one student's values for each problem, by its number."""
        return {number: problem.values(seed) for number, problem in enumerate(self._problems, 1)}
