"""What music21 cannot be trusted to write: names as they are given, sounds, and drums."""

from collections.abc import Sequence
from fractions import Fraction

from lxml import etree

from ..adapters.musicxml.document import Document, Element, parts_of
from ..midi.writing.cent_modes import DRUM_CHANNEL
from ..notation.tones import Tone
from ..pitch.strings import LETTERS
from .drum_staff import drum
from .transcribe import Transcription

_AFTER_NOTEHEAD = ("notehead-text", "staff", "beam", "notations", "lyric")


def _add(parent: Element, tag: str, text: object = None, **attributes: str) -> Element:
    child: Element = etree.SubElement(parent, tag, attributes)
    child.text = None if text is None else str(text)
    return child


def finish(document: Document, page: Transcription, sounds: Sequence[str]) -> None:
    """Write the heading and the part list afresh. ``sounds`` names each part's program."""
    root = document.root
    # music21 signs its work with a title, a composer, the date and random ids.
    for element in root.xpath("work | movement-title | identification | .//comment()"):
        element.getparent().remove(element)
    identification = etree.Element("identification")
    if page.rights:
        _add(identification, "rights", page.rights)
    _add(_add(identification, "encoding"), "software", "ooloi-music21")
    root.insert(0, identification)
    if page.title:
        root.insert(0, work := etree.Element("work"))
        _add(work, "work-title", page.title)
    etree.strip_elements(root, "part-group")
    channels = [number for number in range(16) if number != DRUM_CHANNEL]
    parts = zip(parts_of(document), page.parts, sounds, strict=True)
    for number, (found, part, sound) in enumerate(parts):
        entry, id_ = found.entry, f"P{number + 1}"
        assert entry is not None
        entry.clear()
        for element in (entry, found.element):
            element.set("id", id_)
        _number_voices(found.element)
        _add(entry, "part-name", part.name or sound)
        if part.program is None:
            keys = _unpitch(found.element, id_)
            players = [(f"{id_}-I{key + 1}", drum(key).name, key) for key in keys]
        else:
            players = [(f"{id_}-I1", sound, 0)]
        for player, name, _ in players:
            _add(_add(entry, "score-instrument", id=player), "instrument-name", name)
        for player, _, key in players:
            midi = _add(entry, "midi-instrument", id=player)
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


def _unpitch(part: Element, part_id: str) -> list[int]:
    """Turn notes whose pitches stand for drum keys into unpitched ones, and return the keys."""
    keys = set()
    etree.strip_elements(part, "accidental", "key")
    for pitch in list(part.iter("pitch")):
        place = 7 * int(pitch.findtext("octave", "4")) + LETTERS.index(pitch.findtext("step", "C"))
        key = int(Tone(place, 100 * Fraction(pitch.findtext("alter", "0"))).cents // 100)
        keys.add(key)
        note, (_, position, head) = next(pitch.iterancestors()), drum(key)
        pitch.clear()
        pitch.tag = "unpitched"
        _add(pitch, "display-step", position[0])
        _add(pitch, "display-octave", position[1])
        note.findall("duration")[0].addnext(etree.Element("instrument", id=f"{part_id}-I{key + 1}"))
        for tie in note.findall("tie")[::-1]:
            note.findall("duration")[0].addnext(tie)
        if head != "normal":
            notehead = _add(note, "notehead", head)
            for later in list(note.iterchildren(*_AFTER_NOTEHEAD))[:1]:
                later.addprevious(notehead)
    return sorted(keys)
