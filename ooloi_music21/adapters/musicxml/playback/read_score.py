"""Reading a MusicXML score into the playback model."""

from bisect import bisect_left
from fractions import Fraction
from functools import lru_cache, partial
from itertools import chain

from lxml import etree

from ....notation.accidentals import PLAIN
from ....notation.bar_lengths import WrittenBar, line_up
from ....notation.tones import Alter, Tone
from ....playback import model
from ....playback.model import NO_MARKS, QUARTER, Change, Kind, Note, Score, Ticks
from ....playback.shared_bars import in_shared_bars
from ..document import Document, Element, Part, parts_of, text_of
from ..elements import BadValue, integer, read_divisions, read_duration, tone_of
from ..movements import measures_by_bar, starts_of
from ..reading.bars import written_bars
from ..reading.instrument_changes import unstated_transpositions
from ..reading.timing import may_give_pitch, supplied_alters
from .changes import ChangeReader
from .instruments import read_instruments
from .note_marks import MARK_TAGS, Chords, MarkReader

_CHANGE_TAGS = ("direction", "attributes", "barline", "sound", "harmony")
# Figures are listed only because they may have a <duration> too.
_OUTER_TAGS = frozenset(("measure", "note", "backup", "forward", "figured-bass", *_CHANGE_TAGS))
_SIGN_TAGS = ("accidental", "key-accidental")
_INNER_TAGS = ("duration", "step", "alter", "octave", "chord", "staff", *_SIGN_TAGS, *MARK_TAGS)
_NOTE_ATTRIBUTES = frozenset(
    ("dynamics", "pizzicato", "print-object", "time-only", "attack", "release")
)
_PLAIN_SIGNS = frozenset(PLAIN.values())
_END = etree.Element("measure")  # added after a part, to finish its last note and measure
_staff_number = lru_cache(maxsize=64)(partial(integer, tag="staff"))
_new = tuple.__new__  # makes a named tuple in a third of the time


def read_score(document: Document, signs: bool = False) -> Score:
    """Read everything in a document that affects its sound. ``signs`` adds plain accidentals."""
    read = [_read_part(part, signs) for part in parts_of(document)]
    bars = line_up([written for _, written in read], QUARTER)
    parts = [in_shared_bars(part, index, bars) for index, (part, _) in enumerate(read)]
    starts = [bars.matching(bars.longest, measure) for measure in starts_of(document.root)]
    title = text_of(document.root, "work/work-title") or text_of(document.root, "movement-title")
    return Score(document.name, title, bars.lengths, bars.numbers, parts, starts)


def read_alone(document: Document, index: int) -> Score:
    """Read one part, so that the bars are its own measures."""
    part, written = _read_part(parts_of(document)[index], False)
    bars, own = line_up([written], QUARTER), list(measures_by_bar(document.root)[index])
    starts = {bisect_left(own, bar) for bar in starts_of(document.root)} - {len(own)}
    return Score(document.name, "", bars.lengths, bars.numbers, [part], sorted(starts))


class _Durations(dict[str | None, Ticks]):
    """The ticks for each ``<duration>`` text under one ``<divisions>``, found on demand."""

    def __init__(self, divisions: int | Fraction) -> None:
        self.divisions = divisions

    def __missing__(self, text: str | None) -> Ticks:
        exact = Fraction(read_duration(text) * QUARTER, self.divisions)
        if exact.denominator > 10**9:  # sums of such fractions would get ever longer
            exact = Fraction(round(exact))
        self[text] = found = exact.numerator if exact.denominator == 1 else exact
        return found


def _read_part(
    part: Part,
    signs: bool,
    supplied: dict[Element, Alter] | None = None,
    more: tuple[str, ...] = (),
) -> tuple[model.Part, list[WrittenBar]]:
    """Read a part, by its own measures, and how full each of them is.

    One loop runs over all the tags that matter, at any depth, which is several times faster than
    searching each note. An outer element is handled when the next one starts, since by then its
    children have been seen. ``supplied`` has the alterations that only an accidental gives, and
    ``more`` has further tags to read as marks.
    """
    if supplied is None and part.in_just_score():
        supplied = supplied_alters(part)
    bars: list[list[Note]] = []
    filled: list[tuple[Element, Ticks, bool]] = []
    notes: list[Note] = []
    changes: list[Change] = []
    change_reader, mark_reader = ChangeReader(changes), MarkReader(part, changes)
    durations = _Durations(1)
    measure = outer = _END
    outer_tag: object = None
    attached: list[Element] = []
    step = alter = octave = duration = staff_text = None
    now: Ticks = 0
    onset: Ticks = 0
    end: Ticks = 0
    bar, voice, chord_start = -1, 0, 0
    in_chord = pitched = chord_has_marks = False
    marked_chords: Chords = {}
    try:
        for element in chain(part.element.iter(*_OUTER_TAGS, *_INNER_TAGS, *more), (_END,)):
            tag = element.tag
            if tag not in _OUTER_TAGS:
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
                elif tag not in _SIGN_TAGS:
                    attached.append(element)
                elif supplied is None and not alter and may_give_pitch(element):
                    # Rare: a microtonal accidental without <alter> may affect other notes too.
                    return _read_part(part, signs, supplied_alters(part))
                elif tag == "accidental" and (signs or element.text not in _PLAIN_SIGNS):
                    attached.append(element)
                continue

            if outer_tag == "note":
                length = durations[duration]
                if not in_chord:
                    onset, chord_start, chord_has_marks = now, len(notes), False
                    now += length
                if pitched or attached:
                    staff = _staff_number(staff_text) if staff_text else 1
                    tone: Tone | None = tone_of(step, alter, octave) if pitched else None
                    if supplied and tone and outer in supplied:
                        tone = Tone(tone.diatonic_step, supplied[outer])
                    marks, has_attrs = NO_MARKS, not _NOTE_ATTRIBUTES.isdisjoint(outer.keys())
                    if attached or has_attrs:
                        at = (bar, onset, length, staff, chord_start)
                        tone, marks = mark_reader.read(outer, attached, tone, at, has_attrs)
                        chord_has_marks = True
                    if tone is not None:
                        notes.append(_new(Note, (onset, length, tone, staff, voice, marks)))
                        if in_chord and chord_has_marks:
                            marked_chords[bar, chord_start] = len(notes)
            elif outer_tag == "backup":
                end, voice = max(end, now), voice + 1
                now = max(now - durations[duration], 0)  # some files back up past the barline
            elif outer_tag == "forward":
                now += durations[duration]

            if tag == "note":
                pass
            elif tag == "measure":
                end = now if now > end else end
                if bar >= 0:
                    end = end if type(end) is int else _simplified(end)
                    filled.append((measure, end, bool(notes)))
                if element is not _END:
                    measure, bar, notes = element, bar + 1, []
                    bars.append(notes)
                    now = onset = end = voice = chord_start = 0
            elif tag in _CHANGE_TAGS and element.getparent() is measure:
                if tag == "attributes" and (found := element.find("divisions")) is not None:
                    durations = _Durations(read_divisions(found.text))
                change_reader.read(element, bar, now, durations.divisions)
            outer_tag, outer = tag if bar >= 0 else None, element
            step = alter = octave = duration = staff_text = None
            in_chord = pitched = False
            if attached:
                attached = []
    except BadValue as error:
        raise error.located(part.at(measure)) from None
    if not more and any(change.voice in ("lower", "below") for change in changes):
        return _read_part(part, signs, supplied, ("voice",))  # few parts need their notes' voices
    for (bar, offset), interval in unstated_transpositions(part):
        if next(part.element.iter("for-part"), None) is None:  # or else it is at concert pitch
            changes.append(Change(bar, offset * QUARTER, Kind.TRANSPOSITION, (interval, 0)))
    mark_reader.keep_heard(bars, marked_chords)
    name = part.name or text_of(part.entry, "score-instrument/instrument-name")
    instruments = read_instruments(part.entry, "score-instrument")
    written = written_bars(part.element, filled, QUARTER)
    return model.Part(name, part.location, instruments, bars, changes, part.id), written


def _simplified(length: Ticks) -> Ticks:
    """Keep a bar's length a short fraction, so that sums of many stay quick."""
    short = Fraction(length).limit_denominator(10**6)
    return length.numerator if length.denominator == 1 else short
