"""What a handout says about a network that is not linear: its laws, controllers and rules, and its numbers at rest."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import sympy

from symtherm.model import Condition, Controller, Rule, integral, names_in, structure_of
from symtherm.numeric import operating_point
from symtherm.present.diagram import heat_paths
from symtherm.present.handout.blocks import Block, Paragraph
from symtherm.present.handout.page import Page
from symtherm.present.handout.subject import Subject
from symtherm.present.math import Line, as_sensed, comparison_latex, named, readable
from symtherm.present.phrases import Prose, run_together
from symtherm.quantities import Symbol, fresh
from symtherm.symbolic import NoPath, barely_there
from symtherm.symbolic.algebra import Equation, values_of

#: A heat flow below this many W is what the search has left of a zero.
_NO_HEAT = 1e-6


class HeatFlow(NamedTuple):
    """A term of the balances: the heat in W that enters ``end``, as the page writes it."""

    #: Empty for a source.
    name: str
    #: The node that loses this heat. Empty for a source, and for air, which takes nothing from the node upstream.
    start: str
    end: str
    heat: sympy.Expr
    #: The same with the other sign, as it stands in the balance of ``start``.
    heat_back: sympy.Expr = sympy.S.Zero


def heat_flows(subject: Subject) -> list[HeatFlow]:
    """Return the terms of the balances: of the links, of the air, and of the sources."""
    structure, labels = subject.drawn, subject.labels
    flows = []
    for name, link in zip(subject.net.links, structure.links, strict=True):
        forth = _through(subject, link.conductance, link.start, link.end)
        back = _through(subject, link.conductance, link.end, link.start)
        if link.offset != 0:
            forth = sympy.Add(forth, link.offset, evaluate=False)
            back = sympy.Add(back, -link.offset, evaluate=False)
        flows.append(HeatFlow(name, link.start, link.end, forth, back))
    for upstream, node, rate in structure.wiring.hops:
        if node in structure.nodes:
            flows.append(HeatFlow(f"air {upstream}->{node}", "", node, driven(rate, upstream, node)))
    for path in heat_paths(structure):
        if path.kind == "source":
            flows.append(HeatFlow("", "", path.end, labels.book.of(labels.name_of(path.heat))))
    return flows


def driven(conductance: sympy.Expr, start: str, end: str) -> sympy.Expr:
    """Return a conductance times the difference of two temperatures."""
    # Unevaluated, so that sympy does not multiply a number into the bracket.
    factors = sympy.Mul.make_args(conductance)
    return sympy.Mul(*factors, Symbol(start) - Symbol(end), evaluate=not conductance.is_Number)


def rate_of_change(page: Page, name: str) -> str:
    """Return dT/dt as LaTeX."""
    return rf"\frac{{\mathrm{{d}}{page.name(name)}}}{{\mathrm{{d}}{page.name('t')}}}"


def radiation(subject: Subject) -> Iterator[Block]:
    """Yield how the conductances of radiation in the diagram lead to the fourth powers in the balances."""
    names = []
    for link in subject.drawn.links:
        if link.value in subject.long and _radiated(subject, link.conductance, link.start, link.end) is not None:
            names.append(subject.page.name(link.value.name))
    if names:
        yield subject.page.say("to radiation", ", ".join(dict.fromkeys(names)))


def book_symbols(subject: Subject, formulas: Iterable[sympy.Expr]) -> Iterator[Block]:
    """Yield what the absolute temperatures and σ in some formulas are, unless the page has said so before."""
    page, book = subject.page, subject.labels.book
    new = set(names_in(formulas)) - page.shown
    equations = {name: latex for name, latex in book.definitions(page.style).items() if name.name in new}
    page.shown.update(name.name for name in equations)
    absolute = [latex for name, latex in equations.items() if name != book.sigma]
    if absolute:
        listed = [part for latex in absolute for part in (latex, ", ")]
        yield page.say("to kelvin")
        yield Paragraph(["", *listed[:-1], "."], is_stock=False)
    if book.sigma in equations:
        yield page.say("to sigma", equations[book.sigma])


def controllers(subject: Subject) -> Iterator[Block]:
    """Yield what each thermostat, controller and rule does."""
    for controller in subject.drawn.controllers:
        if controller.gain is None:
            yield from _thermostat(subject, controller)
        else:
            yield from _proportional(subject, controller)
    for rule in subject.drawn.rules:
        yield from _rule(subject, rule)
    yield from _sensed_outputs(subject)


def no_closed_form(subject: Subject) -> Iterator[Block]:
    """Yield what makes the balances nonlinear."""
    page, structure = subject.page, structure_of(subject.net)
    # For each quantity: a phrase, the formula that must be free of variables, and the place.
    quantities: list[tuple[str, sympy.Basic, tuple[str, ...]]] = []
    quantities += [("a link varies", link.value, link[:2]) for link in structure.links]
    quantities += [("a rate varies", flow.rate, flow.path[:2]) for flow in structure.flows]
    for source in structure.supplies:
        # A source may hold temperatures and inputs, as long as its slopes do not.
        variables = [name for name in names_in([source.power]) if name in structure.variables]
        slopes = sympy.Tuple(*(source.power.diff(Symbol(name)) for name in variables))
        quantities.append(("a source is not linear", slopes, (source.node,)))
    causes = []
    for key, formula, points in quantities:
        if variables := [name for name in names_in([formula]) if name in structure.variables]:
            causes.append((key, ", ".join(map(page.name, variables)), *map(page.name, points)))
    switching = [controller.power for controller in structure.controllers if not controller.is_linear]
    yield page.say("to no closed form", starts=True)
    # One example of each kind makes the point.
    for cause in causes[:1]:
        yield page.say(*cause)
    for power in switching[:1]:
        yield page.say("a controller switches", page.name(power))
    for name in structure.switches[:1]:
        yield page.say("a rule switches", page.name(name))


def note_on_means(subject: Subject) -> Iterator[Block]:
    """Yield that the numbers rest on the means of the schedules, if there are any."""
    if subject.schedules:
        yield subject.page.say("to means", ", ".join(map(subject.page.name, subject.schedules)))


def numbers_at_rest(subject: Subject) -> Iterator[Block]:
    """Yield the temperatures, powers and heat flows of the stationary state, and each balance in numbers."""
    page, net = subject.page, subject.net
    if missing := [name for name in (*net.parameters, *net.inputs) if name not in net.values]:
        yield page.say("no numbers", page.name(missing[0]))
        return
    try:
        state = dict(operating_point(net))
    except NoPath:
        yield page.say("no stationary")
        return
    flows = heat_flows(subject)
    values = dict(barely_there(structure_of(net), net.values | state))
    values |= subject.abbreviated(values)
    yield from note_on_means(subject)
    if any(controller.hysteresis is not None for controller in subject.drawn.controllers):
        yield page.say("to mean power")
    if any(0 < state[name] < 1 for name in subject.drawn.switches):
        yield page.say("to mean position")
    yield page.say("to rest numbers", refers_to=subject.balances)
    yield page.block([_stated(page, name, values[name], "result") for name in state])
    if abbreviations := [name.name for name in subject.long if name.name in values]:
        yield page.say("to abbreviations at rest", aside=True)
        yield page.block([_stated(page, name, values[name], "helper") for name in abbreviations])
    yield from _heat_at_rest(subject, flows, values)


def _heat_at_rest(subject: Subject, flows: list[HeatFlow], values: dict[str, float]) -> Iterator[Block]:
    """Yield each heat flow, and then the terms of each balance, which add up to zero."""
    page = subject.page
    # No name of a user's can hold a backtick.
    heats = values_of([Equation(Symbol(f"`{k}"), flow.heat) for k, flow in enumerate(flows)], values)
    lines = []
    gains: dict[str, list[sympy.Expr]] = {point.name: [] for point in subject.drawn.points}
    for k, flow in enumerate(flows):
        heat = heats[f"`{k}"] if abs(heats[f"`{k}"]) > _NO_HEAT else 0.0
        gains[flow.end].append(sympy.Float(heat))
        if flow.start:
            gains[flow.start].append(sympy.Float(-heat))
        if flow.name:
            lines.append(Line(f"heat {k}", page.name(flow.name), flow.heat, value=(heat, "W")))
        elif not flow.heat.is_Atom:
            # A source has no name but its formula.
            lines.append(Line(f"heat {k}", page.style.latex(readable(flow.heat)), sympy.S.Zero, value=(heat, "W")))
    if lines:
        yield page.say("to heat flows")
        yield page.block(lines)
    checks = []
    for node in subject.drawn.nodes:
        total = sympy.Add(*gains[node], evaluate=False)
        left = rf"{page.name(node)}\colon \quad 0"
        checks.append(Line(f"check {node}", left, total, role="helper", relation=r"\approx", is_ordered=True))
    yield page.say("to check", refers_to=subject.balances, aside=True)
    yield page.block(checks)


def _stated(page: Page, name: str, value: float, role: str) -> Line:
    return Line(f"number {name}", page.name(name), sympy.S.Zero, role=role, value=(value, page.units.get(name, "")))


def _through(subject: Subject, conductance: sympy.Expr, start: str, end: str) -> sympy.Expr:
    """Return the heat through a link from ``start`` to ``end``."""
    radiated = _radiated(subject, conductance, start, end)
    return driven(subject.labels.book.of(conductance), start, end) if radiated is None else radiated


def _radiated(subject: Subject, conductance: sympy.Expr, start: str, end: str) -> sympy.Expr | None:
    return subject.labels.book.radiated(conductance.xreplace(subject.long), start, end)


def _rule(subject: Subject, rule: Rule) -> Iterator[Block]:
    page = subject.page
    opening = "to rule without memory" if rule.off is None else "to rule on"
    yield page.say(opening, page.name(rule.name), starts=True)
    yield Paragraph(_condition(subject, rule.on), is_stock=False)
    if rule.off is not None:
        yield page.say("to rule off")
        yield Paragraph(_condition(subject, rule.off), is_stock=False)
        yield page.say("to rule between")


def _condition(subject: Subject, condition: Condition) -> Prose:
    """Return a condition as the end of a sentence: a and b, or if c."""
    page = subject.page
    pieces: list[Prose] = []
    for group in condition:
        for place, comparison in enumerate(group):
            if pieces:
                pieces.append([f" {page.word('condition and')} " if place else f", {page.word('condition or')} "])
            pieces.append(["", comparison_latex(comparison, subject.drawn, page.units, page.style)])
    return run_together(*pieces, ["."])


def _sensed_outputs(subject: Subject) -> Iterator[Block]:
    """Yield the formulas of the means and the heat flows that controllers and rules go by."""
    page, structure = subject.page, subject.drawn
    sensed = names_in(as_sensed(controller, structure) for controller in structure.controllers)
    names = [name for name in dict.fromkeys([*sensed, *structure.compared_outputs]) if name not in structure.units]
    if names:
        yield page.say("to sensed outputs", starts=True)
        yield page.block([named(Symbol(name), structure.output(name).expr, page.style, "premise") for name in names])


def _thermostat(subject: Subject, thermostat: Controller) -> Iterator[Block]:
    page = subject.page
    power = page.name(thermostat.power)
    node = page.formula(as_sensed(thermostat, subject.drawn))
    sides = [("heats", thermostat.heat, thermostat.max_heating), ("cools", thermostat.cool, thermostat.max_cooling)]
    yield page.say("to thermostat of heat" if thermostat.unit == "W" else "to thermostat", power, node, starts=True)
    for action, set_point, limit in sides:
        if set_point is None or limit == 0:
            continue
        target = _setting(page, set_point, thermostat.unit)
        if thermostat.hysteresis is not None:
            band = _setting(page, thermostat.hysteresis, thermostat.unit.replace("°C", "K"))
            yield page.say(f"it {action} on and off", node, target, _setting(page, limit, "W"), band)
            continue
        yield page.say(f"it {action}", node, target)
        if limit is not None:
            yield page.say(f"it {action} at most", _setting(page, limit, "W"))


def _proportional(subject: Subject, controller: Controller) -> Iterator[Block]:
    """Yield the law of a P or a PI controller, and its limits."""
    page = subject.page
    power = page.name(controller.power)
    sensed = as_sensed(controller, subject.drawn)
    error = sympy.Add(controller.heat, *sympy.Add.make_args(-sensed), evaluate=False)
    gain = sympy.Mul.make_args(controller.gain)
    if controller.reset_time is None:
        yield page.say("to P controller", power, page.formula(sensed), starts=True)
        laws = [(power, sympy.Mul(*gain, error, evaluate=False))]
    else:
        e = fresh("e", page.taken)
        x = Symbol(integral(structure_of(subject.net), controller))
        yield page.say("to PI controller", power, page.name(e.name), page.name(x.name), starts=True)
        charging = rf"{_setting(page, controller.reset_time, 's')} \cdot {rate_of_change(page, x.name)}"
        laws = [
            (page.name(e.name), error),
            (power, sympy.Mul(*gain, e + x, evaluate=False)),
            (charging, Symbol(controller.power) / controller.gain - x),
        ]
    yield page.block([Line(f"law {left}", left, right, role="premise") for left, right in laws])
    for action, limit in (("heats", controller.max_heating), ("cools", controller.max_cooling)):
        if limit == 0:
            yield page.say(f"it never {action}")
        elif limit is not None:
            yield page.say(f"it {action} at most", _setting(page, limit, "W"))


def _setting(page: Page, setting: sympy.Expr, unit: str) -> str:
    """Return a set point or a limit as LaTeX: a number with its unit, or a formula."""
    if setting.is_number:
        return page.quantity(float(setting), unit)
    latex = page.style.latex(readable(setting))
    return rf"\left({latex}\right)" if setting.is_Add else latex
