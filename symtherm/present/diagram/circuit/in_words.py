"""A circuit in sentences, for those who cannot see it."""

from symtherm.present.diagram.circuit.schematic import Caption, Schematic
from symtherm.present.diagram.sketching import Wording, speakable


def described(schematic: Schematic) -> str:
    """Return a sentence for the points of each kind, and one for each element."""
    points = schematic.points
    wording = Wording(schematic.language)
    names = {point.name: _plain(point.label[:1]) for point in points}

    def sentence(key: str, *gaps: str, reading: Caption = (), is_new: bool = False) -> str:
        text = wording.say(f"circuit {key}", *gaps)
        remarks = [_plain(reading), wording.say("circuit new") if is_new else ""]
        return _with_remark(text, ", ".join(filter(None, remarks))) + "."

    sentences = [sentence("diagram")]
    for key, kinds in (("boundaries", ["boundary"]), ("nodes", ["mass", "massless"]), ("parts", ["part"])):
        chosen = [point for point in points if point.kind in kinds]
        listed = [_with_remark(names[point.name], _plain(point.label[1:] + point.reading)) for point in chosen]
        sentences += [sentence(key, ", ".join(listed))] if listed else []
    for branch in schematic.branches:
        start, end, kind = branch.join
        if branch.heading < 0:
            start, end = end, start
        key = "heat" if kind == "link" and branch.heading else kind
        gaps = [names[start], names[end], _plain(branch.label)]
        sentences.append(sentence(key, *gaps, reading=branch.reading, is_new=branch.is_new))
    for hung in schematic.hung:
        gaps = [names[hung.node], _plain(hung.label)]
        sentences.append(sentence(hung.kind, *gaps, reading=hung.reading, is_new=hung.is_new))
    heated = schematic.heated
    for control in schematic.controls:
        places = ", ".join(names[heated[source]] for source in control.sources)
        gaps = [_plain(control.label), names[control.senses], speakable(control.power), places]
        sentences.append(sentence("control", *gaps))
    return " ".join(sentences)


def _plain(caption: Caption) -> str:
    return ", ".join(speakable(text.latex) for text in caption if not text.slot)


def _with_remark(text: str, remark: str) -> str:
    return f"{text} ({remark})" if remark else text
