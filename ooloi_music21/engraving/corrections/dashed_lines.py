"""Dashed lines and brackets whose ends do not pair up."""

from ...adapters.musicxml.document import Element, Part
from ...adapters.musicxml.editing import prune
from ...adapters.musicxml.elements import BadValue
from ...adapters.musicxml.timing import Divisions, timeline


def drop_endless_lines(part: Part) -> None:
    """Verovio runs a line that never stops on to the next one's stop, which may be pages away.

    MuseScore exports a short "cresc." line like that, with its stop before its start.
    """
    if next(part.element.iter("dashes", "bracket"), None) is None:
        return
    begun: dict[tuple[object, str], Element] = {}
    loose = []
    divisions: Divisions = 1
    for measure in part.element.iterchildren("measure"):
        try:
            timed = timeline(measure, divisions)
        except BadValue as error:
            raise error.located(part.at(measure)) from None
        divisions = timed.divisions
        for child in timed.in_time_order():
            for line in child.iter("dashes", "bracket"):
                name = (line.tag, line.get("number", "1"))
                if line.get("type") == "start":
                    loose += [begun[name]] if name in begun else []
                    begun[name] = line
                elif line.get("type") == "stop" and begun.pop(name, None) is None:
                    loose.append(line)
    for line in (*loose, *begun.values()):
        prune(line)
