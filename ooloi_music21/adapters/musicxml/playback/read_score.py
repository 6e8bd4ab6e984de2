"""Reading a MusicXML score into the plain values that a performance is made from."""

from fractions import Fraction
from itertools import chain

from lxml import etree

from ....notation.accidentals import FAMILIES
from ....notation.tones import Alter, Tone
from ....playback import model as score
from ....playback.chords import share_marks
from ....playback.model import PLAIN, QUARTER, Change, Note, Score, Ticks
from ..document import Document, Element, Part, parts_of, text_of
from ..elements import BadValue, integer, read_divisions, read_duration, tone_of
from ..timing import supplied_alters
from .changes import Directions, read_players
from .note_marks import ATTACHED, MarkReader

_TIMED = ("note", "measure", "backup", "forward")
_DIRECTIONS = ("direction", "attributes", "barline", "sound")
# These two are watched only because they may hold a <duration> or a <staff> of their own.
_OPENERS = frozenset((*_TIMED, *_DIRECTIONS, "harmony", "figured-bass"))
_INNER = ("duration", "step", "alter", "octave", "chord", "staff", "accidental")
_TAGS = (*_OPENERS, *_INNER, *ATTACHED)
_HEARD = frozenset(("dynamics", "pizzicato", "time-only"))  # of a note's attributes
_FINAL = etree.Element("measure")  # closes the last note and the last bar
_new = tuple.__new__  # makes a named tuple in a third of the time


def read_score(document: Document) -> Score:
    lengths: list[Ticks] = []
    numbers: list[str] = []
    parts = [_read_part(part, lengths, numbers) for part in parts_of(document)]
    title = text_of(document.root, "work/work-title") or text_of(document.root, "movement-title")
    return Score(document.name, title, lengths, numbers, parts)


class _Durations(dict[str | None, Ticks]):
    """The ticks of each ``<duration>`` text, under one ``<divisions>``."""

    def __init__(self, divisions: int | Fraction) -> None:
        self.divisions = divisions

    def __missing__(self, text: str | None) -> Ticks:
        exact = Fraction(read_duration(text) * QUARTER, self.divisions)
        if exact.denominator > 10**9:  # sums of such would grow without end
            exact = Fraction(round(exact))
        self[text] = found = exact.numerator if exact.denominator == 1 else exact
        return found


def _read_part(
    part: Part,
    lengths: list[Ticks],
    numbers: list[str],
    supplied: dict[Element, Alter] | None = None,
) -> score.Part:
    """Walk the part once, as a flat run of only the tags that matter.

    An element is dealt with when the next one opens, by which time all its children have gone by.
    This is several times quicker than searching each note.
    """
    bars: list[list[Note]] = []
    notes: list[Note] = []
    changes: list[Change] = []
    directions, reader = Directions(changes), MarkReader(part, changes)
    durations, staves = _Durations(1), dict[str | None, int]()
    measure = opened = _FINAL
    kind: object = None
    attached: list[Element] = []
    step = alter = octave = duration = staff_text = None
    now: Ticks = 0
    onset: Ticks = 0
    end: Ticks = 0
    bar, line, chord_start, in_chord, pitched = -1, 0, 0, False, False
    chord_has_marks, marked_chords = False, dict[tuple[int, int], int]()
    try:
        for element in chain(part.element.iter(*_TAGS), (_FINAL,)):
            tag = element.tag
            if tag not in _OPENERS:
                if tag == "duration":
                    duration = element.text
                elif tag == "step":
                    step, pitched = element.text, True
                elif tag == "octave":
                    octave, pitched = element.text, True
                elif tag == "alter":
                    alter = element.text
                elif tag == "staff":
                    staff_text = element.text
                elif tag == "chord":
                    in_chord = True
                elif tag != "accidental":
                    attached.append(element)
                elif supplied is None and not alter and (element.text or "").strip() in FAMILIES:
                    # Rare: a sign may give this note and others their pitch, so start again.
                    return _read_part(part, lengths, numbers, supplied_alters(part))
                continue

            if kind == "note":
                length = durations[duration]
                if not in_chord:
                    onset, chord_start, chord_has_marks = now, len(notes), False
                    now += length
                if pitched or attached:
                    staff = 1
                    if staff_text:
                        staff = staves.get(staff_text) or staves.setdefault(
                            staff_text, integer(staff_text, "staff")
                        )
                    tone: Tone | None = tone_of(step, alter, octave) if pitched else None
                    if supplied and tone and opened in supplied:
                        tone = Tone(tone.diatonic_step, supplied[opened])
                    marks, more = PLAIN, not _HEARD.isdisjoint(opened.keys())
                    if attached or more:
                        where = (bar, onset, length, staff, chord_start)
                        tone, marks = reader.read(opened, attached, tone, where, more)
                    if tone is not None:
                        notes.append(_new(Note, (onset, length, tone, staff, line, marks)))
                        if marks is not PLAIN:
                            chord_has_marks = True
                        if in_chord and chord_has_marks:
                            marked_chords[bar, chord_start] = len(notes)
            elif kind == "backup":
                end, line = max(end, now), line + 1
                now = max(now - durations[duration], 0)  # some files back up past the barline
            elif kind == "forward":
                now += durations[duration]

            if tag == "note":
                pass
            elif tag == "measure":
                end = now if now > end else end
                if bar >= 0 and (bar == len(lengths) or end > lengths[bar]):
                    _note_length(lengths, numbers, bar, end, measure)
                if element is not _FINAL:
                    measure, bar, notes = element, bar + 1, []
                    bars.append(notes)
                    now = onset = end = line = chord_start = 0
            elif tag in _DIRECTIONS and element.getparent() is measure:
                if tag == "attributes" and (found := element.find("divisions")) is not None:
                    durations = _Durations(read_divisions(found.text))
                directions.read(element, bar, now, durations.divisions)
            kind, opened = tag if bar >= 0 else None, element
            step = alter = octave = duration = staff_text = None
            in_chord = pitched = False
            if attached:
                attached = []
    except BadValue as error:
        raise error.located(part.at(measure)) from None
    for (bar, first), stop in marked_chords.items():
        bars[bar][first:stop] = share_marks(bars[bar][first:stop])
    name = part.name or text_of(part.entry, "score-instrument/instrument-name")
    return score.Part(name, part.location, read_players(part.entry), bars, changes)


def _note_length(
    lengths: list[Ticks], numbers: list[str], bar: int, length: Ticks, measure: Element
) -> None:
    """A bar is as long as its longest part, whatever the time signature says."""
    if not isinstance(length, int):
        length = length.numerator if length.denominator == 1 else length.limit_denominator(10**6)
    if bar == len(lengths):
        lengths.append(length)
        numbers.append(measure.get("number", str(bar + 1)))
    else:
        lengths[bar] = length
