"""What is attached to a MusicXML note, as far as it is heard."""

import re
from functools import cached_property, lru_cache

from ....notation.accidentals import VALUES
from ....notation.ornaments import NEIGHBOURS
from ....notation.tones import Tone
from ....playback.dynamics import dynamic_of
from ....playback.model import PLAIN, Change, Grace, Kind, Manner, NoteMarks, Ornament, Ticks
from ....playback.ornament_rhythm import tremolo_of
from ....playback.word_changes import syllable
from ..document import Element, Part
from ..elements import tone_of
from .changes import NOTE_VALUES, dynamics_text, hint, turns_of, velocity_in

ATTACHED = (
    "tie",
    "tied",
    "articulations",
    "lyric",
    "ornaments",
    "grace",
    "cue",
    "unpitched",
    "instrument",
    "notehead",
    "fermata",
    "arpeggiate",
    "dynamics",
    "snap-pizzicato",
)
_STARTS = {"upper": 1, "below": -1}
_STEPS = {"whole": 200, "half": 100, "unison": 0}
_MIDDLE_LINE = Tone.named("B4")

Where = tuple[int, Ticks, Ticks, int, int]  # bar, onset, length, staff, and its chord's number


class MarkReader:
    """Reads the marks of one part's notes. Those that are not about one note become changes."""

    def __init__(self, part: Part, changes: list[Change]) -> None:
        self._part = part
        self._changes = changes

    @cached_property
    def _has_ties(self) -> bool:
        """``<tie>`` is the sound and ``<tied>`` the drawing, but some programs write only that."""
        return next(self._part.element.iter("tie"), None) is not None

    def read(
        self, note: Element, attached: list[Element], tone: Tone | None, where: Where, more: bool
    ) -> tuple[Tone | None, NoteMarks]:
        """Return the note's tone, or None if it is silent, and its marks."""
        bar, onset, length, staff, chord = where
        marks, manner, silent, verses = NoteMarks(), None, False, 0
        for element in attached:
            tag = element.tag
            if tag == "tie" or (tag == "tied" and not self._has_ties):
                kind = element.get("type")
                if kind in ("start", "continue"):
                    marks.tied_on = True
                if kind in ("stop", "continue"):
                    marks.tied_back = True
                if turns := element.get("time-only"):
                    marks.tie_turns = turns_of(turns)
            elif tag == "articulations":
                marks.articulations |= {str(child.tag) for child in element}
            elif tag == "lyric":
                verses += 1
                self._lyric(element, bar, onset, verses)
            elif tag == "ornaments":
                _read_ornaments(element, note, length, marks)
            elif tag == "grace":
                marks.grace = _grace(element, note, chord)
            elif tag == "cue":
                silent = True
            elif tag == "fermata":
                self._changes.append(Change(bar, onset, Kind.FERMATA, length))
            elif tag == "arpeggiate":
                marks.arpeggio = -1 if element.get("direction") == "down" else 1
            elif tag == "dynamics":
                if dynamic := dynamic_of(dynamics_text(element)):
                    self._changes.append(Change(bar, onset, Kind.DYNAMIC, dynamic, staff))
            elif tag != "tied":
                manner = _manner(element, manner or Manner())
                tone = _position(element) if tag == "unpitched" else tone
        if more:
            marks.velocity = velocity_in(note.get("dynamics"))
            if note.get("pizzicato") == "yes":
                manner = (manner or Manner())._replace(pizzicato=True)
            marks.turns = turns_of(note.get("time-only"))
        if manner:
            marks.manner = manner
        return None if silent else tone, marks if vars(marks) else PLAIN

    def _lyric(self, lyric: Element, bar: int, onset: Ticks, verse: int) -> None:
        texts, syllabic = [], None
        for child in lyric:
            if child.tag == "text":
                texts.append(child.text or "")
            elif child.tag == "syllabic":
                syllabic = child.text
        if text := syllable(" ".join(texts), syllabic):
            value = (_verse(lyric.get("number", "")) or verse, text)
            turns = turns_of(lyric.get("time-only"))
            self._changes.append(Change(bar, onset, Kind.LYRIC, value, None, turns))


@lru_cache(maxsize=64)
def _verse(number: str) -> int | None:
    """Sibelius numbers its verses "part1verse2"."""
    digits = re.search(r"[0-9]{1,4}$", number[-8:])
    return int(digits[0]) if digits else None


def _manner(element: Element, manner: Manner) -> Manner:
    if element.tag == "instrument":
        return manner._replace(player=manner.player or element.get("id"))
    if element.tag == "notehead":
        return manner._replace(notehead=(element.text or "normal").strip())
    if element.tag == "unpitched":
        return manner._replace(unpitched=True)
    return manner._replace(pizzicato=True)


def _position(unpitched: Element) -> Tone:
    step, octave = unpitched.findtext("display-step"), unpitched.findtext("display-octave")
    return tone_of(step, None, octave) if step and octave else _MIDDLE_LINE


def _value(note: Element) -> Ticks | None:
    return NOTE_VALUES.get((note.findtext("type") or "").strip())


def _grace(grace: Element, note: Element, order: int) -> Grace:
    percents = (hint(grace.get(f"steal-time-{side}")) for side in ("previous", "following"))
    shares = (None if percent is None else max(float(percent), 0) / 100 for percent in percents)
    # music21 reads a grace note that says nothing as slashed, and a file must sound as its stream.
    return Grace(order, _value(note) or 0, grace.get("slash") != "no", *shares)


def _read_ornaments(ornaments: Element, note: Element, length: Ticks, marks: NoteMarks) -> None:
    """An accidental belongs to the ornament before it. Of two ornaments the first is played."""
    owner = marks.ornament is None or not marks.ornament.signs
    signs = []
    for child in ornaments:
        tag, kind = str(child.tag), child.get("type")
        if tag == "tremolo":
            role = kind if kind in ("start", "stop") else "single"
            beams = 0 if kind == "unmeasured" else hint(child.text)
            dots = len(note.findall("dot"))
            count = 3 if beams is None else int(beams)
            marks.tremolo = tremolo_of(role, count, _value(note), length, dots)
        elif tag == "accidental-mark":
            if owner and (alter := VALUES.get((child.text or "").strip())) is not None:
                signs.append((alter, child.get("placement")))
        elif tag == "wavy-line" and kind != "start":
            marks.trill_stops |= kind == "stop"
        elif tag in NEIGHBOURS:
            marks.trill_starts |= tag == "wavy-line"
            if marks.ornament is None:
                start = _STARTS.get(child.get("start-note", ""), 0)
                step = _STEPS.get(child.get("trill-step", ""))
                marks.ornament = Ornament(tag, (), child.get("long") == "yes", start, step)
            elif tag != "wavy-line":
                owner = marks.ornament.name == "wavy-line"
    if marks.ornament and not (signs or marks.ornament.signs):
        # Some programs write the sign beside the ornament.
        for child in note.iterfind("notations/accidental-mark"):
            if (alter := VALUES.get((child.text or "").strip())) is not None:
                signs.append((alter, child.get("placement")))
    if signs and marks.ornament:
        marks.ornament = marks.ornament._replace(signs=tuple(signs[:2]))
