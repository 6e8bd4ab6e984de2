"""Write a transcription as a MusicXML document."""

import re
from collections.abc import Iterator, Sequence
from math import gcd
from operator import attrgetter

from lxml import etree

from ..adapters.musicxml.document import Document, parts_of
from ..adapters.musicxml.editing.cent_labels import add_labels
from ..adapters.musicxml.elements import family_in
from ..exact import Tuning
from ..midi.events import DRUM_CHANNEL, MidiData
from ..notation.clefs import Clef
from ..notation.drum_kit import drum
from ..notation.intonation import Intonation
from .barring import staff_measures
from .bars import QUARTER, RARE_TUPLETS, Bar, bar_index
from .marks import Mark
from .note_xml import StaffWriter, backup, drum_id, drum_key, element
from .score_parts import program_name
from .transcribe import TranscribedPart, Transcription, transcribe

_OPENING = (
    '<!DOCTYPE score-partwise PUBLIC "-//Recordare//DTD MusicXML 4.0 Partwise//EN" '
    '"http://www.musicxml.org/dtds/partwise.dtd"><score-partwise version="4.0">'
)
_SCALING = "<defaults><scaling><millimeters>7</millimeters><tenths>40</tenths></scaling></defaults>"
_CHANNELS = [number for number in range(16) if number != DRUM_CHANNEL]


def notate(data: MidiData, tuning: Tuning | None = None) -> Document:
    """Turn a MIDI file into a score, spelt in a tuning if one is given."""
    parser = etree.XMLParser(no_network=True, huge_tree=True)  # a title may be of any length
    score = transcribe(data, Intonation(tuning, None) if tuning else None)
    for piece in _score(score):  # in pieces, so that the text is never held whole
        parser.feed(piece)
    document = Document(parser.close(), data.name)
    for part in parts_of(document):
        add_labels(part, family_in(part, quick=True))
    etree.indent(document.root)
    return document


def _score(score: Transcription) -> Iterator[str]:
    yield _OPENING
    if score.title:
        yield f"<work>{element('work-title', score.title)}</work>"
    rights = score.rights and element("rights", score.rights)
    encoding = "<encoding><software>ooloi-music21</software></encoding>"
    yield f"<identification>{rights}{encoding}</identification>{_SCALING}<part-list>"
    # A track whose name gave way to its instrument's can still be selected by that name.
    given = [re.sub(r"[^A-Za-z0-9]", "_", part.former_name) for part in score.parts]
    ids = [id_ if id_ and given.count(id_) == 1 else f"P{n}" for n, id_ in enumerate(given, 1)]
    for index, part in enumerate(score.parts):
        yield _score_part(part, ids[index], _CHANNELS[index % len(_CHANNELS)])
    yield "</part-list>"
    voices = (voice for part in score.parts for staff in part.staves for voice in staff.voices)
    division = gcd(RARE_TUPLETS, *{time for voice in voices for each in voice for time in each[:2]})
    for index, part in enumerate(score.parts):
        yield f'<part id="{ids[index]}">'
        yield from _measures(part, ids[index], score, division)
        yield "</part>"
    yield "</score-partwise>"


def _score_part(part: TranscribedPart, part_id: str, channel: int) -> str:
    """Return a part's entry in the part list. Each drum is an instrument of its own."""
    players = [(f"{part_id}-I1", program_name(part.program), "")]
    sound = element("instrument-sound", part.sound) if part.sound else ""
    if part.program is None:
        tones = {tone for voice in part.staves[0].voices for each in voice for tone in each.tones}
        channel, keys = DRUM_CHANNEL, sorted(map(drum_key, tones))
        players = [
            (drum_id(part_id, k), drum(k).name, element("midi-unpitched", k + 1)) for k in keys
        ]
    patch = element("midi-channel", channel + 1) + element("midi-program", (part.program or 0) + 1)
    pieces = [element("part-name", part.name or program_name(part.program))]
    pieces += (
        f'<score-instrument id="{id_}">{element("instrument-name", name)}{sound}</score-instrument>'
        for id_, name, _ in players
    )
    pieces += (
        f'<midi-instrument id="{id_}">{patch}{key}</midi-instrument>' for id_, _, key in players
    )
    return f'<score-part id="{part_id}">{"".join(pieces)}</score-part>'


def _measures(
    part: TranscribedPart, part_id: str, score: Transcription, division: int
) -> Iterator[str]:
    """Yield a part's measures. The marks of the whole score go over its top staff."""
    bars, drums, staves = score.bars, part.program is None, []
    for index, staff in enumerate(part.staves):
        sung = len(part.staves) == 1 and any(c.lyric for voice in staff.voices for c in voice)
        number = index + 1 if len(part.staves) > 1 else 0
        writer = StaffWriter(part_id, number, drums, sung, division)
        is_top = staff is score.parts[0].staves[0]
        marks = _by_measure([*(score.marks if is_top else ()), *staff.marks], bars)
        lines = staff_measures(staff.voices, staff.grid, bars, None if drums else part.keys, marks)
        staves.append(map(writer.measure, bars, lines, marks))
    for index, (bar, *music) in enumerate(zip(bars, *staves, strict=True)):
        implicit = "" if bar.number else ' implicit="yes"'
        yield (
            f'<measure number="{bar.number}"{implicit}>{_attributes(part, bars, index, division)}'
            f"{backup(bar.length // division).join(music)}{_barline(part, index)}</measure>"
        )


def _by_measure(marks: Sequence[Mark], bars: Sequence[Bar]) -> list[list[Mark]]:
    """Return each measure's marks in time order. A line that ends at a barline ends before it."""
    found: list[list[Mark]] = [[] for _ in bars]
    for mark in sorted(marks, key=attrgetter("time")):
        found[bar_index(bars, mark.time - mark.ends_line)].append(mark)
    return found


def _attributes(part: TranscribedPart, bars: Sequence[Bar], index: int, division: int) -> str:
    """Return whatever key, metre and clefs are new at a measure."""
    key, bar, several = part.keys[index], bars[index], len(part.staves) > 1
    text = "" if index else element("divisions", QUARTER // division)
    if part.program is not None and (not index or key != part.keys[index - 1]):
        text += f"<key>{element('fifths', key.fifths)}{element('mode', key.mode)}</key>"
    if not index or bar.metre != bars[index - 1].metre:
        text += f"<time>{element('beats', bar.beats)}{element('beat-type', bar.beat_type)}</time>"
    if several and not index:
        text += element("staves", len(part.staves))
    for number, staff in enumerate(part.staves, 1):
        if not index or staff.clefs[index] != staff.clefs[index - 1]:
            text += _clef(staff.clefs[index], f' number="{number}"' if several else "")
    return text and f"<attributes>{text}</attributes>"


def _clef(clef: Clef, attributes: str) -> str:
    line = element("line", clef.line) if clef.shows_pitch else ""
    octave = element("clef-octave-change", clef.octave) if clef.octave else ""
    return f"<clef{attributes}>{element('sign', clef.sign)}{line}{octave}</clef>"


def _barline(part: TranscribedPart, index: int) -> str:
    """Return the final barline, or a double one before a new signature."""
    if index + 1 < len(part.keys) and part.keys[index].fifths == part.keys[index + 1].fifths:
        return ""
    style = "light-light" if index + 1 < len(part.keys) else "light-heavy"
    return f'<barline location="right">{element("bar-style", style)}</barline>'
