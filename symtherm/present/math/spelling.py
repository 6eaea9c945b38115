"""How the name of a symbol is printed: as the user has asked, in the letters of the ISO standards, or as usual."""

import copy
import re
from collections.abc import Collection, Mapping

from symtherm.quantities import (
    ModelError,
    checked_latex,
    checked_name,
    heat_between,
    is_sum,
    latex_as_text,
    latex_name,
    suggestion,
)

#: For a usual letter: that of the standards, and the units that a symbol must have to get it.
_ISO = {
    "T": (r"\theta", ("°C", "K")),
    r"\Delta T": (r"\Delta \theta", ("°C", "K")),
    "Q": (r"\Phi", ("W",)),
    "q": (r"\Phi", ("W",)),
    "L": ("H", ("W/K",)),
}
_NUMBERED_LINK = re.compile(r"q_\d+")


class Spelling:
    r"""Gives a name as LaTeX. A helper is named late, so this is a rule, which remembers the letters given out.

    >>> spelling = Spelling({"T_r": "°C", "k": None}, described={"k": r"\lambda"}, is_iso=True)
    >>> spelling("T_r"), spelling("k"), spelling("L_w")
    ('\\theta_{r}', '\\lambda', 'H_{w}')
    """

    def __init__(
        self,
        units: Mapping[str, str | None] | None = None,
        described: Mapping[str, str] | None = None,
        chosen: Mapping[str, str] | None = None,
        *,
        is_iso: bool = False,
    ) -> None:
        """``units`` holds the network's names. ``described`` is the network's own LaTeX, and ``chosen`` a page's."""
        self._units = units or {}
        self._chosen = chosen or {}
        self._own = {name: _as_factor(latex) for name, latex in (described or {}).items()} | dict(self._chosen)
        self._is_iso = is_iso
        self._helper_units: Mapping[str, str] = {}
        #: The LaTeX that names have been given, and for each look the name that has it.
        self._given: dict[str, str] = {}
        self._holders: dict[str, str] = {}
        if self._own or is_iso:
            self._spell_network()

    def __call__(self, name: str) -> str:
        if not self._own and not self._is_iso:
            return latex_name(name)
        if name not in self._given:
            self._give(name, self._of_helper(name))
        return self._given[name]

    def as_text(self, name: str) -> str:
        """Return a name for a console."""
        if name in self._own:
            return latex_as_text(self._own[name])
        added_primes = self(name).count("'") - name.count("'") if "->" not in name else 0
        return name + "'" * added_primes

    def for_page(self, units: Mapping[str, str]) -> "Spelling":
        """Return a twin that looks up the units of helpers in a table, which may still grow."""
        twin = copy.copy(self)
        vars(twin).update(_helper_units=units, _given=dict(self._given), _holders=dict(self._holders))
        return twin

    @property
    def network_names(self) -> list[str]:
        return list(self._units)

    def check(self, printed: Collection[str], existing: Collection[str]) -> None:
        """Refuse a chosen name for what is not among the ``existing``, and own LaTeX that two on one page share."""
        for name in self._chosen:
            if name not in existing:
                advice = suggestion(name, dict.fromkeys(existing))
                raise ModelError(f"'{name}' in names is neither on the page nor in the network. {advice}")
        known = list(dict.fromkeys([*self._units, *sorted(printed)]))
        # A link's heat flow that is never printed can be mistaken for nothing.
        visible = [name for name in known if name in printed or name in self._own or not _NUMBERED_LINK.fullmatch(name)]
        first_with: dict[str, str] = {}
        for name in visible:
            first = first_with.setdefault(_look(self(name)), name)
            if first != name and (first in self._own or name in self._own):
                raise ModelError(
                    f"'{first}' and '{name}' would both be printed as {self(name)}. "
                    "Give one of them another name with names={…}."
                )

    def _give(self, name: str, latex: str) -> None:
        self._given[name] = latex
        self._holders.setdefault(_look(latex), name)

    def _spell_network(self) -> None:
        """Give out the user's letters first, then the usual ones, and then those of the standards that are free."""
        for name, latex in self._own.items():
            self._give(name, latex)
        # Numbered links are seldom printed, so they take no letter away before they are.
        others = [name for name in self._units if name not in self._own and not _NUMBERED_LINK.fullmatch(name)]
        for name in others:
            self._give(name, latex_name(name))
        for name in others:
            self._give(name, self._in_iso(name, self._given[name]))

    def _of_helper(self, name: str) -> str:
        unprimed = name.rstrip("'")
        if unprimed in self._own:
            return f"{{{self._own[unprimed]}}}" + name.removeprefix(unprimed)
        latex = self._in_iso(name, heat_between(name, self) or latex_name(name))
        # A helper gives way to a letter that the network has taken. A clash with a page's names is refused later.
        while (holder := self._holders.get(_look(latex))) is not None:
            if holder in self._chosen or self._given[holder] == latex_name(holder):
                break
            latex += "'"
        return latex

    def _in_iso(self, name: str, latex: str) -> str:
        """Return LaTeX with θ, Φ or H for its first letter, if that is asked for, fits its unit and is free."""
        if not self._is_iso:
            return latex
        unit = self._units.get(name) or self._helper_units.get(name)
        # A temperature such as "To" has its index without a bar.
        is_unbarred = unit == "°C" and re.fullmatch("T[a-z]{1,2}", name)
        indexed = latex_name(f"T_{name[1:]}") if is_unbarred else latex
        letter = re.split("[_']", indexed)[0]
        if letter not in _ISO:
            return latex
        new_letter, units = _ISO[letter]
        if unit:
            fits = unit in units
        elif name in self._units:
            # A parameter L may be a length, and q a flux.
            fits = letter not in ("L", "q")
        else:
            fits = name != "q"
        respelt = new_letter + indexed.removeprefix(letter)
        return respelt if fits and _look(respelt) not in self._holders else latex


def chosen_names(names: Mapping[str, str]) -> dict[str, str]:
    """Return the argument ``names`` of ``derive`` with each new name as checked LaTeX."""
    if not isinstance(names, Mapping):
        raise ModelError(f"Give names as a table, as in names={{'R_ru': 'R_wall'}}; not {names!r}.")
    found = {}
    for key, new in names.items():
        name = checked_name(key)
        if not isinstance(new, str):
            raise ModelError(f"The new name of '{name}' must be text, such as 'R_wall', not {new!r}.")
        # A control character is what Python makes of the backslash in "\theta".
        is_latex = re.search(r"[$\\{}^]", new) or not new.isprintable()
        if is_latex:
            found[name] = _as_factor(checked_latex(new, f"The new name of '{name}'"))
        else:
            found[name] = latex_name(checked_name(new))
    return found


def _as_factor(latex: str) -> str:
    return rf"\left({latex}\right)" if is_sum(latex) else latex


def _look(latex: str) -> str:
    """Return LaTeX without what a reader hardly sees: braces, spaces, and whether an index is upright."""
    return re.sub(r"\\(?:mathrm|mathit|text)\b|\\[,;]|[{} ]", "", latex)
