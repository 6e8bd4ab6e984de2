"""Correct the MusicXML that music21 writes: the heading, part list, voices and drums."""

from collections.abc import Sequence

from lxml import etree

from ..adapters.musicxml.document import Document, Element, parts_of
from ..adapters.musicxml.elements import read_pitch
from ..midi.events import DRUM_CHANNEL
from ..notation.drum_kit import drum
from .transcribe import Transcription

_AFTER_NOTEHEAD = ("notehead-text", "staff", "beam", "notations", "lyric")


def _add(parent: Element, tag: str, text: object = None, **attributes: str) -> Element:
    child: Element = etree.SubElement(parent, tag, attributes)
    child.text = None if text is None else str(text)
    return child


def fix_document(document: Document, transcription: Transcription, sounds: Sequence[str]) -> None:
    """Rewrite the heading and part list, and fix the notes. ``sounds`` names the MIDI programs."""
    root = document.root
    # music21 adds a title, a composer, the date and random ids.
    for element in root.xpath("work | movement-title | identification | .//comment()"):
        element.getparent().remove(element)
    identification = etree.Element("identification")
    if transcription.rights:
        _add(identification, "rights", transcription.rights)
    _add(_add(identification, "encoding"), "software", "ooloi-music21")
    root.insert(0, identification)
    if transcription.title:
        root.insert(0, work := etree.Element("work"))
        _add(work, "work-title", transcription.title)
    etree.strip_elements(root, "part-group")
    channels = [number for number in range(16) if number != DRUM_CHANNEL]
    parts = zip(parts_of(document), transcription.parts, sounds, strict=True)
    for number, (found, part, sound) in enumerate(parts):
        entry, part_id = found.entry, f"P{number + 1}"
        assert entry is not None
        entry.clear()
        for element in (entry, found.element):
            element.set("id", part_id)
        _number_voices(found.element)
        _add(entry, "part-name", part.name or sound)
        if part.program is None:
            keys = _write_drums(found.element, part_id)
            instruments = [(f"{part_id}-I{key + 1}", drum(key).name, key) for key in keys]
        else:
            instruments = [(f"{part_id}-I1", sound, 0)]
        for instrument_id, name, _ in instruments:
            _add(_add(entry, "score-instrument", id=instrument_id), "instrument-name", name)
        for instrument_id, _, key in instruments:
            midi = _add(entry, "midi-instrument", id=instrument_id)
            channel = DRUM_CHANNEL if part.program is None else channels[number % len(channels)]
            _add(midi, "midi-channel", channel + 1)
            _add(midi, "midi-program", (part.program or 0) + 1)
            if part.program is None:
                _add(midi, "midi-unpitched", key + 1)
    etree.indent(root)


def _number_voices(part: Element) -> None:
    """Give the upper staff voices 1 to 4 and the lower 5 to 8; music21 lets them collide."""
    for measure in part.iterchildren("measure"):
        numbers: dict[str, list[str | None]] = {}
        for note in measure.iterchildren("note"):
            staff, old = note.findtext("staff", "1"), note.findtext("voice")
            seen = numbers.setdefault(staff, [])
            seen += [old] * (old not in seen)
            voice = note.find("voice")
            if voice is None:
                voice = _add(note, "voice")
                list(note.iterchildren("pitch", "rest", "duration", "tie"))[-1].addnext(voice)
            voice.text = str(4 * (int(staff) - 1) + seen.index(old) + 1)


def _write_drums(part: Element, part_id: str) -> list[int]:
    """Turn notes whose pitches stand for drum keys into unpitched ones, and return the keys."""
    keys = set()
    etree.strip_elements(part, "accidental", "key")
    for pitch in list(part.iter("pitch")):
        key = int(read_pitch(pitch).cents // 100)
        keys.add(key)
        note, (_, position, shape) = next(pitch.iterancestors()), drum(key)
        pitch.clear()
        pitch.tag = "unpitched"
        _add(pitch, "display-step", position[0])
        _add(pitch, "display-octave", position[1])
        note.findall("duration")[0].addnext(etree.Element("instrument", id=f"{part_id}-I{key + 1}"))
        for tie in note.findall("tie")[::-1]:
            note.findall("duration")[0].addnext(tie)
        if shape != "normal":
            notehead = _add(note, "notehead", shape)
            for later in list(note.iterchildren(*_AFTER_NOTEHEAD))[:1]:
                later.addprevious(notehead)
    return sorted(keys)
