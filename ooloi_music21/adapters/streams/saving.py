"""A stream as MusicXML. music21 writes it; we put back what its writer would lose."""

import copy
import warnings

from music21 import exceptions21, harmony, instrument, pitch
from music21.musicxml.m21ToXml import GeneralObjectExporter

from ...notation.outline import Outline, Plan, Setting, Step
from ...notation.signs import FAMILIES
from ...pitch.errors import OoloiError
from ...pitch.intervals import UNISON, Interval
from ..musicxml.document import Document
from ..musicxml.files import read_document
from ..musicxml.score import XmlScore
from ..musicxml.settings import shift_element
from .layout import notes_in
from .values import Stream, interval_of, parts_of, tone_of, transposition_of

_NAME = "The stream"


def to_document(music: Stream) -> Document:
    """Export a stream with its cents and the right signs, at the pitch at which it stands."""
    music = copy.deepcopy(music)
    records = _tag_records(music)
    exporter = GeneralObjectExporter()
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", message=".*is not well-formed")
            score = exporter.fromGeneralObject(music)
        _fold_in_cents(score)
        data = exporter.parseWellformedObject(score)
    except exceptions21.Music21Exception as error:
        raise OoloiError(
            f"{_NAME}: music21 cannot write it as MusicXML ({error}). "
            "Mend that, or save it as MIDI."
        ) from error
    document = read_document(data, _NAME)

    sounding = set()
    for transpose in list(document.root.iter("transpose")):
        if (record := records.get(transpose.get("id", ""))) and transpose.getparent() is not None:
            true = shift_element("transpose", record[0], 0)
            transpose[:] = list(true)
            del transpose.attrib["id"]
            if record[1]:
                sounding.add(next(transpose.iterancestors("part")).get("id"))
    adapter = XmlScore(document)
    # MusicXML records a concert staff's instrument only where the whole score is at concert pitch.
    concert = bool(sounding) and all(
        outline.id in sounding or all(s.shift.is_octaves for s in outline.settings())
        for outline in adapter.outlines
    )
    adapter.rewrite([_plan(each, each.id in sounding, concert) for each in adapter.outlines])
    adapter.mark_concert(concert)
    return document


def _tag_records(music: Stream) -> dict[str, tuple[Interval, bool]]:
    """Stop music21 from transposing on export, and label each transposition that it will write."""
    records: dict[str, tuple[Interval, bool]] = {}
    for part, sounding in parts_of(music):
        players = list(part.recurse().getElementsByClass(instrument.Instrument))
        if all(player.transposition is None for player in players):
            continue
        for player in players:
            shift, tag = transposition_of(player), f"ooloi-{len(records)}"
            records[tag] = (shift, sounding is True)
            player.transposition = interval_of(shift)
            player.transposition.id = tag
    for container in music.recurse(streamsOnly=True, includeSelf=True):
        container.atSoundingPitch = False
    return records


def _fold_in_cents(score: Stream) -> None:
    """Move each microtone into the accidental's size, which is all that the writer reads."""
    for element in score.recurse().notes:
        members = element.pitches if isinstance(element, harmony.Harmony) else ()
        for target in (*members, *(each.pitch for each in notes_in(element))):
            accidental = target.accidental
            if target.microtone.cents or (accidental is not None and accidental.name in FAMILIES):
                alter = tone_of(target).alter
                if accidental is None:
                    accidental = target.accidental = pitch.Accidental("natural")
                    accidental.displayStatus = False
                accidental.setAttributeIndependently("alter", float(alter / 100))
                target.microtone = pitch.Microtone(0)


def _plan(outline: Outline, sounding: bool, concert: bool) -> Plan:
    def step(old: Setting) -> Step:
        new = old._replace(shift=UNISON, part_shift=old.shift if concert else None)
        return Step(old, new if sounding else old, UNISON)

    steps = tuple(tuple(map(step, moment.staves)) for moment in outline.moments)
    return Plan(outline, steps, reversible=True, reprint=True)
