"""Reading a MusicXML part's measures as the plain values that decide the lengths of bars."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from ....notation.bar_lengths import Length, Metre, ScoreBars, WrittenBar, line_up
from ....notation.tones import tidy
from ..document import Element, Part
from ..elements import BadValue, decimal, read_divisions, read_duration
from .timing import in_measure

_new = tuple.__new__  # makes a named tuple in a third of the time


def read_metre(time: Element) -> Metre | None:
    """Read a time signature. One such as 3+2/8 or 3/8 + 2/4 is added up in its shortest beat."""
    pairs = []
    for beats, beat_type in zip(time.findall("beats"), time.findall("beat-type"), strict=False):
        try:
            count = sum(decimal(term, "beats") for term in (beats.text or "").split("+"))
            unit = decimal(beat_type.text, "beat-type")
        except BadValue:
            continue
        if count > 0 and unit > 0:
            pairs.append((count, unit))
    if len(pairs) < 2:
        return pairs[0] if pairs else None
    shortest = max(unit for _, unit in pairs)
    return sum(Fraction(count * shortest, unit) for count, unit in pairs[:16]), shortest


def metre_length(time: Element, quarter: int = 1) -> Length | None:
    """Return the length of a full measure of a ``<time>``, or None if it has no fixed length."""
    metre = read_metre(time)
    return metre and tidy(Fraction(4 * quarter * metre[0], metre[1]))


def written_bars(
    part: Element, filled: Iterable[tuple[Element, Length, bool]], quarter: int = 1
) -> list[WrittenBar]:
    """Describe a part's measures, given how far each is filled and whether it has a note."""
    metres = dict(_metres(part, quarter))
    implicit = set(part.xpath("measure[@implicit = 'yes']"))
    independent = set(part.xpath("measure[@non-controlling = 'yes']"))
    bars, metre = [], None
    for index, (measure, length, plays) in enumerate(filled, 1):
        number, metre = measure.get("number") or str(index), metres.get(measure, metre)
        fields = (number, length, metre, plays, measure in implicit, measure in independent)
        bars.append(_new(WrittenBar, fields))
    return bars


def score_bars(parts: Sequence[Part]) -> tuple[ScoreBars, list[list[WrittenBar]]]:
    """Return a score's bars, and each part's measures as written. Lengths are in quarter notes."""
    written = [written_bars(part.element, _filled(part)) for part in parts]
    return line_up(written), written


def _filled(part: Part) -> Iterator[tuple[Element, Length, bool]]:
    """Yield how far each measure is filled, and whether it plays. A timeline is much slower."""
    divisions: Length = 1
    for measure in part.element.iterchildren("measure"):
        now: Length = 0  # in divisions
        end: Length = 0
        in_chord, plays = None, False
        with in_measure(part, measure):
            for element in measure.iter("duration", "chord", "divisions"):
                tag, parent = element.tag, element.getparent()
                if tag == "chord":
                    in_chord = parent
                elif tag == "divisions":
                    old, divisions = divisions, read_divisions(element.text)
                    now, end = (tidy(Fraction(each * divisions, old)) for each in (now, end))
                elif parent is not None and parent is not in_chord:
                    if (tag := parent.tag) == "backup":
                        end, now = max(end, now), max(now - read_duration(element.text), 0)
                    elif tag != "figured-bass":
                        now += read_duration(element.text)
        for head in measure.iter("pitch", "unpitched"):
            if plays := next(head.itersiblings("cue", preceding=True), None) is None:
                break
        end = max(end, now)
        yield measure, Fraction(end, divisions) if end % divisions else end // divisions, plays


def _metres(part: Element, quarter: int) -> Iterator[tuple[Element | None, Length | None]]:
    """Yield each time signature with its first measure. One after the notes is for the next."""
    for time in part.xpath("measure/attributes/time"):
        measure = next(time.iterancestors("measure"), None)
        if measure is not None and time.xpath("../preceding-sibling::note[1]"):
            measure = next(measure.itersiblings("measure"), None)
        yield measure, metre_length(time, quarter)
