"""Finding the notes of a MusicXML part that are not plain pitches or drums."""

from collections.abc import Iterable, Iterator
from fractions import Fraction

from ....notation import note_roles
from ....notation.bends import Bend
from ....notation.harmonics import Harmonic
from ....notation.note_roles import OSSIA_TYPES, PLAIN_NOTE, BarNote, NoteReading, Player
from ....notation.tones import Tone
from ..document import Element, Part, text_of
from ..elements import BadValue, alter_of, number_of, read_pitch, staff_of, tone_of
from .timing import Measures

ROLE_TAGS = ("cue", "notehead", "harmonic", "bend")
_MIDDLE_LINE = Tone.named("B4")
_MUTED = ("0", "0.0", "0.00")  # a hidden note with these dynamics is as silent as a hidden cue
_PITCH_TYPES = ("base-pitch", "touching-pitch", "sounding-pitch")


def is_slash(note: Element) -> bool:
    """Tell whether a ``<note>`` with a pitch is a slash, or belongs to one.

    This reads only the note's chord. Ask only where the chord has a ``<notehead>``.
    """
    heads = [_notehead(each) for each in _chord_of(note) if each.get("print-object") != "no"]
    return note_roles.is_slash(heads)


def _chord_of(note: Element) -> Iterator[Element]:
    yield note
    later = note
    for earlier in note.itersiblings("note", preceding=True):
        if later.find("chord") is None:
            break
        yield (later := earlier)
    for later in note.itersiblings("note"):
        if later.find("chord") is None:
            break
        yield later


def has_role(element: Element) -> bool:
    """Tell whether an element with one of ROLE_TAGS may make its note more than a plain pitch."""
    return element.tag != "notehead" or (element.text or "").strip() in ("slash", "diamond")


def read_roles(part: Part, marked: Iterable[Element] | None = None) -> dict[Element, NoteReading]:
    """Return the reading of each ``<note>`` that needs one. Few measures have any.

    A caller that has walked the part can save the search by passing as ``marked`` the hidden
    notes, and those for which ``has_role`` is true.
    """
    if marked is None:
        hidden = part.element.xpath("measure/note/@print-object[. = 'no']/../pitch")
        marked = [*hidden, *filter(has_role, part.element.iter(*ROLE_TAGS))]
    wanted = {measure for element in marked for measure in element.iterancestors("measure")}
    ossias: dict[Element, list[Element]] = {}
    for staff_type in part.element.iter("staff-type"):
        for measure in staff_type.iterancestors("measure"):
            ossias.setdefault(measure, []).append(staff_type)
            wanted.add(measure)
    if not wanted:
        return {}
    measures, player = Measures(part), read_player(part)
    found: dict[Element, NoteReading] = {}
    ossia_staves: dict[int, bool] = {}
    for index, measure in enumerate(measures.all):
        if measure not in wanted and not any(ossia_staves.values()):
            continue
        with measures.reading(index):
            for staff_type in ossias.get(measure, ()):
                staff = number_of(next(staff_type.iterancestors())) or 1
                ossia_staves[staff] = text_of(staff_type, ".") in OSSIA_TYPES
        timed, notes, chord = measures.timeline(index), {}, 0
        with measures.reading(index):
            for note, length in timed.lengths.items():
                chord += note.find("chord") is None
                notes[note] = _bar_note(note, timed.onsets[note], length, chord, ossia_staves)
        readings = zip(notes, note_roles.read_bar(list(notes.values()), player), strict=True)
        found |= {note: reading for note, reading in readings if reading is not PLAIN_NOTE}
    return found


def cue_notes(part: Part) -> set[Element]:
    """Return the notes with a ``<cue/>``, apart from small notes that are played."""
    notes = {note for cue in part.element.iter("cue") for note in cue.iterancestors("note")}
    if not (notes and read_player(part).small_notes_are_cues):
        return notes
    return {note for note, reading in read_roles(part, notes).items() if reading.silent} & notes


def read_player(part: Part) -> Player:
    programs = part.element.xpath("../identification/encoding/software/text()")
    drum_entry = "midi-instrument[midi-unpitched or midi-channel = 10]"
    return Player(
        part.name or text_of(part.entry, "score-instrument/instrument-name"),
        text_of(part.entry, "score-instrument/instrument-sound") or None,
        bool(part.element.xpath("measure/attributes/clef[sign='percussion']"))
        or (part.entry is not None and bool(part.entry.xpath(drum_entry))),
        any(map(note_roles.marks_small_notes_as_cues, programs)),
    )


def pitches_are_drum_keys(part: Part) -> bool:
    """Tell whether the pitched notes of a part on MIDI channel 10 are drums."""
    program = _small_number(text_of(part.entry, "midi-instrument/midi-program"))
    return note_roles.pitches_are_drum_keys(read_player(part), program - 1 if program else None)


def _small_number(text: str) -> int | None:
    return int(text) if text.isdecimal() and len(text) <= 3 else None


def staff_position(unpitched: Element) -> Tone:
    step, octave = unpitched.findtext("display-step"), unpitched.findtext("display-octave")
    return tone_of(step, None, octave) if step and octave else _MIDDLE_LINE


def _notehead(note: Element) -> str:
    return (note.findtext("notehead") or "normal").strip()


def _bar_note(
    note: Element, onset: Fraction, length: Fraction, chord: int, ossia_staves: dict[int, bool]
) -> BarNote:
    inside, staff = {each.tag: each for each in note}, staff_of(note)
    pitch, unpitched = inside.get("pitch"), inside.get("unpitched")
    tone = None if pitch is None else read_pitch(pitch)
    hidden = note.get("print-object") == "no"
    return BarNote(
        onset,
        length,
        staff,
        chord,
        tone if unpitched is None else staff_position(unpitched),
        unpitched=unpitched is not None,
        notehead=_notehead(note) if "notehead" in inside else "normal",
        stemless="stem" in inside and (inside["stem"].text or "").strip() == "none",
        cue="cue" in inside or (hidden and note.get("dynamics") in _MUTED),
        hidden=hidden,
        on_ossia=ossia_staves.get(staff, False),
        harmonic=_harmonic(note),
        bends=tuple(map(_bend, note.iter("bend"))),
    )


def _bend(bend: Element) -> Bend:
    kind = next((str(child.tag) for child in bend.iterchildren("pre-bend", "release")), "bend")
    try:
        return Bend(alter_of(bend.findtext("bend-alter")), kind)
    except BadValue:
        return Bend(0, kind)  # it is printed, but has no size to play


def _harmonic(note: Element) -> Harmonic | None:
    if (mark := next(note.iter("harmonic"), None)) is None:
        return None
    shows = next((str(child.tag) for child in mark.iterchildren(*_PITCH_TYPES)), "")
    texts = (text_of(note, f"notations/technical/{tag}") for tag in ("string", "fret"))
    string, fret = map(_small_number, texts)
    artificial = mark.find("artificial") is not None
    return Harmonic(shows.removesuffix("-pitch") or None, artificial, string, fret)
