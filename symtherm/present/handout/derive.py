"""A worked derivation, from the diagram to the numbers."""

from collections.abc import Iterable, Mapping, Sequence

from symtherm.model import DAY, LANGUAGES, Network, numbers_in, with_values
from symtherm.numeric.drive import PeriodicInputs, by_name
from symtherm.physics import AROUND, Room, Wall, construction_of, in_numbers
from symtherm.present.handout.answers import ANSWER_SECTIONS, AnswerHandout, Part, part_of, part_of_outputs
from symtherm.present.handout.derivation import Derivation
from symtherm.present.handout.network_handout import SECTIONS, NetworkHandout, Sections, self_contained
from symtherm.present.handout.room_handout import RoomHandout
from symtherm.present.handout.seeded_values import free_layers, varied_layer, varied_temperature, varied_values
from symtherm.present.handout.subject import MAX_NODES, Subject, with_means
from symtherm.present.handout.wall_handout import WallHandout
from symtherm.present.math import NOTATIONS, Writing
from symtherm.present.phrases import phrase
from symtherm.quantities import ModelError, find_name, listing, one_of, seconds, several, to_number
from symtherm.quantities.types import Duration, Inputs, Names, Values
from symtherm.symbolic.results import Result


def derive(
    net: Network | Wall | Room | Result | Sequence[Result],
    given: Names | None = None,
    notation: str = "strelow",
    *,
    language: str = "en",
    sections: Names | None = None,
    input: str | None = None,
    output: str | None = None,
    seed: int | str | None = None,
    values: Values | None = None,
    period: Duration | None = None,
    inputs: Inputs = None,
    outputs: Names | None = None,
    sentences: bool = True,
    names: Mapping[str, str] | None = None,
) -> Derivation:
    """Return a worked derivation, to show or to ``save``; ``worksheet()`` leaves its results blank.

    That of an answer or a closed form, or of a list of them, has the diagram, the data, the steps that lead there,
    and nothing else. A network's goes from the diagram to the numbers. A ``Wall``'s has its U-value, its temperatures,
    its chain matrix, and the decrement and the lag. A ``Room``'s goes from the layers to two capacities.

    given
        The known temperatures and powers, as in ``stationary``.
    notation, language
        "strelow", "ghiaus", "linden", "lectures" or "iso"; "en", "de" or "nl".
    sections
        Of a network: "diagram", "symbols", "balance", "matrices", "elimination", "partition", "stationary",
        "state_space", "eigen", "transfer", "step", "cycle" and "numbers".
        Of a wall: "layers", "U", "profile", "chain" and "decrement".
        Of a room: "parts", "lumps", "joined", "diagram", "symbols" and "comparison".
        Of answers: "question", "diagram", "symbols" and "working".
    input, output
        The ends of the transfer function; by default the first input and a heated mass.
    seed
        A student's name or number. Each value of a network, or each thickness of a wall, is then changed by up
        to 30 %, and each temperature by up to 3 K. ``Problem`` lets you choose what varies, and has a text and parts.
    values
        In place of the defaults, in SI and °C; no seed changes them. A wall stands between T_i = 20 °C and T_e = -5 °C.
    period, inputs
        A network's handout is then about its cycle: under ``inputs`` as in ``periodic``, or a cosine of ``input``.
        A wall's period is 24 h by default, and a room's is that of ``Room.reduced``.
    outputs
        Outputs at rest as in ``stationary``. The network's handout is then their working alone.
    sentences
        False leaves out the stock sentences. Those that give a value, or say why something is missing, stay.
    names
        For a helper or a symbol, another name or LaTeX between dollars, as in {"R_ru": "R_wall", "H": "$H_T$"}.

    >>> import symtherm as st
    >>> room = st.examples.room()
    >>> derive(st.solve(room, "Q_h", {"T_r": 20}), notation="iso").save("heater.html")
    >>> derive(room, outputs="T_w").save("wall temperature.tex", fragment=True)
    >>> handout = derive(st.examples.room(), language="de", seed="4711")
    >>> handout.save("solution.tex")
    >>> handout.worksheet().save("sheet.md")
    >>> derive(st.examples.linden(), period="24 h", inputs=st.examples.linden_day()).save("day.tex")
    >>> derive(st.Wall([st.Layer.of("brick", 0.24), st.Layer.of("insulation", 0.1)])).save("wall.tex")
    """
    one_of("notation", notation, NOTATIONS)
    one_of("language", language, LANGUAGES)
    writing = Writing(language, notation, {} if names is None else names)
    arguments = {"given": given, "input": input, "output": output, "inputs": inputs, "outputs": outputs}
    if isinstance(net, Result | list | tuple):
        _refuse(arguments | {"seed": seed, "values": values, "period": period}, "Give it where you ask the question")
        return _of_answers(_parts(net), writing, sections, "", sentences)
    span = None if period is None else seconds(period, "The period")
    variant = "" if seed is None else f" ({phrase('variant', language)} {seed})"
    if isinstance(net, Wall | Room):
        _refuse(
            arguments | {"seed": seed if isinstance(net, Room) else None},
            "Leave it out, or derive this one's network()",
        )
        handout = (
            RoomHandout(in_numbers(net, values), span, writing, net)
            if isinstance(net, Room)
            else _of_wall(net, values, seed, span, writing)
        )
        title = phrase("a room" if isinstance(net, Room) else "a wall", language) + variant
        chosen = _chosen(handout.sections, sections, handout.sections)
        return Derivation(handout.network, [handout.page], chosen, title, sentences=sentences)
    network = with_values(net, numbers_in(given), values)
    if seed is not None:
        pinned = [find_name(key, network.values) or key for key in values or ()]
        network.set(varied_values(network, seed, pinned))
    if outputs is not None:
        if any(argument is not None for argument in (input, output, inputs, period)):
            raise ModelError("outputs= asks for a state at rest. Leave out input=, output=, inputs= and period=.")
        return _of_answers([part_of_outputs(network, given, outputs)], writing, sections, variant, sentences)
    if len(network.nodes) > MAX_NODES:
        raise ModelError(
            f"A handout shows up to {MAX_NODES} nodes, and this network has {len(network.nodes)}. Use system(net)."
        )
    if inputs is not None:
        span = span or DAY
        network.set(_means(network, inputs, span))
    subject = Subject(network, given, writing)
    offered = NetworkHandout(subject, (input or next(iter(by_name(network, inputs)), None), output), span, inputs)
    chosen = _chosen({name: offered.sections[name] for name in SECTIONS}, sections, offered.usual)
    title = (network.title or phrase("untitled", language)) + variant
    return Derivation(network, [subject.page], self_contained(subject, chosen), title, sentences=sentences)


def _refuse(arguments: Mapping[str, object], advice: str) -> None:
    if unused := [name for name, value in arguments.items() if value is not None]:
        raise ModelError(f"{listing(unused)} is for a network. {advice}.")


def _parts(results: Result | Sequence[object]) -> list[Part]:
    listed = [results] if isinstance(results, Result) else list(results)
    answers = [result for result in listed if isinstance(result, Result)]
    if not answers or len(answers) < len(listed):
        raise ModelError(
            "A list to derive holds answers and closed forms as solve, response or stationary return them, "
            "and not their values or formulas."
        )
    return [part_of(answer) for answer in answers]


def _of_answers(
    parts: list[Part], writing: Writing, sections: Names | None, variant: str, sentences: bool
) -> Derivation:
    chosen = ANSWER_SECTIONS if sections is None else several(sections)
    for name in chosen:
        one_of("A section", name, ANSWER_SECTIONS)
    handout = AnswerHandout(parts, writing, chosen)
    titles = dict.fromkeys(part.title(writing.language) for part in parts)
    title = "; ".join(titles) + variant
    return Derivation(parts[0].net, handout.pages, {"": handout.blocks}, title, sentences=sentences)


def _chosen(offered: Sections, names: Names | None, usual: Iterable[str]) -> Sections:
    chosen = list(usual) if names is None else several(names)
    for name in chosen:
        one_of("A section", name, offered)
    return {name: write for name, write in offered.items() if name in chosen}


def _of_wall(
    wall: Wall, values: Values | None, seed: int | str | None, period: float | None, writing: Writing
) -> WallHandout:
    parts = construction_of(wall)
    own = {key: value for key, value in (values or {}).items() if key not in AROUND or key in parts.units}
    around = AROUND | {key: to_number(value, "°C", key) for key, value in (values or {}).items() if key not in own}
    free = free_layers(parts)
    parts = parts.with_values(own)
    if seed is not None:
        for name in around.keys() - (values or {}).keys():
            around[name] = varied_temperature(around[name], seed, name)
        layers = [varied_layer(layer, seed, k) if k in free else layer for k, layer in enumerate(parts.layers)]
        parts = parts._replace(layers=layers)
    return WallHandout(parts, around, period or DAY, writing, construction_of(wall))


def _means(net: Network, inputs: Inputs, period: float) -> dict[str, float]:
    """Return the mean of each input of a cycle, which is what its stationary state rests on."""
    drive = PeriodicInputs(with_means(net), inputs, period, None, None)
    names = [name for name in by_name(net, inputs) if name in drive.structure.inputs]
    constants = {name: drive.values[name] for name in by_name(net, inputs) if name in drive.values}
    return constants | dict(zip(names, drive.table(names)[0].real.tolist(), strict=True))
