"""Turn a MusicXML document into a music21 score, with what music21's reader would lose."""

import copy
import warnings
from xml.etree import ElementTree

from lxml import etree
from music21 import exceptions21, instrument, note, stream
from music21.musicxml.xmlToM21 import MusicXMLImporter

from ...errors import OoloiError, warn
from ...notation.staff_settings import PartSettings
from ...notation.tones import Tone
from ...pitch.intervals import UNISON
from ..musicxml.adapter import XmlScore
from ..musicxml.document import Document, parts_of
from ..musicxml.elements import read_pitch
from ..musicxml.timing import supplied_alters
from .elements import interval_of, set_tone
from .measures import notes_in
from .movements import measures_of


def to_score(document: Document) -> stream.Score:
    """Parse a document, and put back its cents and its transpositions."""
    document = document.copy()
    parts, tones = {part.id: part for part in XmlScore(document).parts}, _mark_tones(document)
    etree.strip_elements(document.root, "transpose", "for-part")
    if cues := len(document.root.xpath("part/measure/note[cue][pitch]")):
        warn(f"{document.name}: music21 has no cue notes, so {cues} became ordinary notes.")
    reader, root = MusicXMLImporter(), ElementTree.fromstring(etree.tostring(document.root))
    try:
        with warnings.catch_warnings(action="ignore"):
            reader.xmlRootToScore(root, reader.stream)
    except (exceptions21.Music21Exception, ValueError, LookupError) as error:
        raise OoloiError(
            f"{document.name}: music21 cannot read it ({error}). Work on the document instead."
        ) from error
    score: stream.Score = reader.stream
    for each in (found for element in score.recurse().notes for found in notes_in(element)):
        _set_marked_tone(each, tones)
    for key, staff in reader.m21PartObjectsById.items():
        id_, _, number = str(key).partition("-Staff")
        if id_ in parts:
            _set_transpositions(staff, parts[id_], int(number or 1))
    flags = {part.atSoundingPitch for part in score.parts}
    score.atSoundingPitch = flags.pop() if len(flags) == 1 else "unknown"
    return score


def _mark_tones(document: Document) -> dict[str, Tone]:
    """Give an id to each note whose pitch music21 may misread. It hands the id on to its Note."""
    tones: dict[str, Tone] = {}
    for part in parts_of(document):
        supplied = supplied_alters(part)
        for pitch in part.element.iter("pitch"):
            element, tone = pitch.getparent(), read_pitch(pitch)
            assert element is not None
            tone = tone._replace(alter=supplied.get(element, tone.alter))
            if tone.alter % 100 or element.find("accidental") is not None:
                tones[id_ := element.get("id") or f"ooloi-{len(tones)}"] = tone
                element.set("id", id_)
            if tone.alter % 100:
                etree.strip_elements(pitch, "alter")
    return tones


def _set_marked_tone(target: note.Note, tones: dict[str, Tone]) -> None:
    if (tone := tones.get(str(target.id))) is not None:
        set_tone(target.pitch, tone)
        if str(target.id).startswith("ooloi-"):
            target._id = None


def _set_transpositions(staff: stream.Part, settings: PartSettings, number: int) -> None:
    """Give a staff an instrument for each transposition that the file states, and no other."""
    rows = [(moment.at, settings.on_staff(number, moment.at)) for moment in settings.moments]
    sounding = all(setting.to_sounding == UNISON for _, setting in rows)
    if (player := staff.getElementsByClass(instrument.Instrument).first()) is None:
        staff.insert(0, player := instrument.Instrument())
    staff.atSoundingPitch, measures, last = sounding, measures_of(staff), None
    for (bar, offset), setting in rows:
        interval = setting.transposition if sounding else setting.to_sounding
        if interval != last and bar < len(measures):
            if last is not None:
                measures[bar].insert(offset, player := copy.deepcopy(player))
            player.transposition = None if interval == UNISON else interval_of(interval)
            last = interval
