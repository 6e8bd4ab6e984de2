"""Read a part as a ``Line``, and edit it to what its player can play."""

from collections import defaultdict

from lxml import etree

from ...adapters.musicxml.document import Element
from ...adapters.musicxml.editing import set_child
from ...adapters.musicxml.editing.accidentals import add_accidentals
from ...adapters.musicxml.editing.voices import add, add_notation, drop
from ...adapters.musicxml.elements import alter_text
from ...adapters.musicxml.reading.view import PartView
from ...instruments.instrument import Instrument
from ...notation.note_roles import Role
from ...notation.techniques import MARKS, can_play
from ...notation.tones import Tone
from ...transposition import lines
from ..players import instrument_of
from ..players.writing import take_value

# A note's sounding key, its place in the part, its written pitch, and its sound as a harmonic.
_Head = tuple[float, int, Tone, Tone | None]
_PAUSES = ("fermata", "breath-mark", "caesura")
_PITCH = ("step", "alter", "octave")
_OF_ONE_INSTRUMENT = (
    *("fingering", "string", "fret", "open-string", "thumb-position", "harmonic"),
    *("octave-shift", "figured-bass", "play"),
)


def read_line(view: PartView) -> lines.Line:
    """Read the notes that a part's player plays, and how firmly each is joined to the last."""
    element, notes, signs = view.part.element, list[lines.Note](), defaultdict(list)
    for sign in element.iter("chord", "tie", "tied", "slur", *_PAUSES):
        holder = next(sign.iterancestors("note"), None)
        signs[holder].append(() if sign.tag in _PAUSES else (str(sign.tag)[:3], sign.get("type")))
    ends = {view.index_of(each) for each in element.xpath("measure/barline/bar-style")}
    found: list[tuple[float, float, list[object], list[_Head]]] = []
    for place, note in enumerate(e for index in range(len(view.all)) for e in view.notes(index)):
        (bar, onset), own = note.at, signs.get(note.element, [])
        if note.written and note.reading.role is not Role.CUE and (tone := note.sounding):
            if not (found and ("cho", None) in own):
                found.append((lines.BAR * bar + float(onset), float(note.length), [], []))
            found[-1][2].extend(own)
            found[-1][3].append((float(tone.cents) / 100, place, note.written, note.reading.sound))
        elif found:  # a rest ends a phrase
            found[-1][2].append(())
    found.sort(key=lambda each: each[0])
    held, slurs, bond, last = 0.0, 0, 0.0, 0.0
    for start, length, marks, heads in found:
        heads.sort(key=lambda each: each[0])
        if ("tie", "stop") in marks or start < held:
            bond = lines.TIE
        elif not start % lines.BAR and bond < lines.SLUR:
            bond = min(bond, lines.PHRASE_END if start // lines.BAR - 1 in ends else lines.BARLINE)
        bond /= 2 if abs(heads[0][0] - last) >= 7 else 1  # a leap hides a change of octave
        notes.append(lines.Note(start, start + length - 1e-6, tuple(e[0] for e in heads), bond))
        held, last, stops = max(held, notes[-1].end), heads[0][0], marks.count(("slu", "stop"))
        slurs = max(slurs + marks.count(("slu", "start")) - stops, 0) * (() not in marks)
        bond = lines.SLUR if slurs else lines.BREATH if stops or length >= 2 else lines.STEP
        bond = lines.TIE if not length else lines.PHRASE_END if () in marks else bond
    is_sung = next(element.iter("lyric"), None) is not None
    return lines.Line(notes, instrument_of(view), is_sung, [heads for *_, heads in found])


def write_seat(view: PartView, seat: lines.Seat, drops_marks: bool) -> None:
    """Remove the notes of chords that a player leaves out, and move the rest by their octaves."""
    elements = view.part.element.xpath("measure/note")
    edits = defaultdict[int, set[int | None]](set)  # each bar's octaves, and None for other changes
    is_own, chords = seat.instrument == seat.line.instrument, seat.line.chords
    thinned = {at for at, note in enumerate(seat.notes) if len(note.pitches) < len(chords[at])}
    near = {at + side for at in thinned for side in (-1, 0, 1)}
    for at, (note, chord, octave) in enumerate(zip(seat.notes, chords, seat.octaves, strict=True)):
        edits[note.bar].add(None if at in thinned else octave)
        if not (octave or at in near or chord[1:] or chord[0][3]):  # nearly every note stays
            continue
        kept = [each for each in chord if each[0] in note.pitches][: len(note.pitches)]
        for _, place, written, sound in kept:
            if sound and not is_own:  # a harmonic becomes a plain note
                texts = sound.step, alter_text(sound.alter) if sound.alter else None
                for tag, text in zip(_PITCH, (*texts, str(sound.octave + octave)), strict=True):
                    set_child(elements[place].findall("pitch")[0], tag, text, _PITCH)
                drop(elements[place].xpath("notehead | accidental"))
                edits[note.bar].add(None)
            elif octave:
                next(elements[place].iter("octave")).text = str(written.octave + octave)
        if at in thinned:
            take_value(elements[kept[0][1]], elements[min(place for _, place, *_ in chord)])
            _keep_only(elements[kept[0][1]], [elements[place] for _, place, *_ in chord])
        for other, end in ((max(at - 1, 0), "stop"), (min(at + 1, len(chords) - 1), "start")):
            if at in near and {at, other} & thinned and seat.notes[other].pitches != note.pitches:
                drop(elements[kept[0][1]].xpath("(tie | */tied)[@type = $end]", end=end))
    for measure in (view.all[index] for index, own in edits.items() if own != {0}):
        etree.strip_attributes(measure, "default-y", "bezier-y", "bezier-y2")
        for stem in measure.xpath("self::*[not(backup)]/note/stem[. != 'none']"):
            stem.getparent().remove(stem)
    mixed = (index for index, own in edits.items() if None in own or len(own) > 1)
    if altered := [at for at in mixed if view.all[at].find("note/accidental") is not None]:
        add_accidentals(view, view.settings, altered)
    if drops_marks and seat.instrument and not is_own:
        drop_marks(view.part.element, seat.instrument)
    if drops_marks and seat.instrument and seat.instrument.family != "voice":
        etree.strip_elements(view.part.element, "lyric")


def _keep_only(kept: Element, chord: list[Element]) -> None:
    """Make one note of a chord stand for it, with the chord's beams, words and marks."""
    for other in (note for note in chord if note is not kept):
        tags = {each.tag for each in kept.iter()} - {"slur"} | {"tied"}
        add(kept, *(each for each in other.xpath("beam | lyric") if each.tag not in tags))
        for mark in (each for each in other.findall("notations/*") if each.tag not in tags):
            add_notation(kept, mark)
        drop([other])
    drop(kept.xpath("chord | */arpeggiate | */non-arpeggiate"))


def drop_marks(part: Element, instrument: Instrument) -> None:
    """Remove what a line has only for the instrument that it was written for."""
    drop(part.xpath("(*/attributes/clef)[position() > 1]"))
    for each in list(part.iter("words", *MARKS, *_OF_ONE_INSTRUMENT)):
        pieces = MARKS.get(str(each.tag), each.text or "").split(",")
        if each.tag in _OF_ONE_INSTRUMENT:
            drop([] if each.xpath("parent::frame-note") else [each])
        elif len(kept := [text for text in pieces if can_play(instrument, text)]) < len(pieces):
            each.text = ",".join(kept).strip()
            drop([] if kept else [each])
    if not can_play(instrument, "pizz."):
        etree.strip_attributes(part, "pizzicato")
    drop(part.xpath("*/direction[not(direction-type)]"))
