"""Save a stream as MusicXML with music21's writer, and restore what that writer loses."""

import re
import warnings
from functools import partial
from itertools import count, filterfalse
from typing import Any

from lxml import etree
from music21 import clef, exceptions21, expressions, harmony, instrument, pitch
from music21.musicxml.m21ToXml import GeneralObjectExporter, ScoreExporter

from ...errors import OoloiError, gather_warnings
from ...notation.accidentals import FAMILIES, is_glyph
from ...transposition.jobs import to_written
from ...transposition.plan import unchanged
from ..musicxml.adapter import XmlScore
from ..musicxml.document import Document, parts_of as xml_parts
from ..musicxml.editing import remove
from ..musicxml.editing.headings import rename
from ..musicxml.read_write import read_document
from ..musicxml.reading.heading import PLACEHOLDERS
from ..musicxml.transposing.attributes import add_transpositions
from .copying import copy_stream
from .elements import Stream, parts_of, tone_of
from .measures import DOUBLING, PLAYERS_CLEF, bars_of, notes_in, read_settings
from .playback.timing import LOCATION, contents_of

_SOUNDING = "ooloi_sounding"


class _Exporter(ScoreExporter):
    """Remembers which stream each ``<part>`` came from, which music21 forgets when it is done."""

    sources: dict[str | None, Stream]

    def postPartProcess(self) -> None:
        super().postPartProcess()
        self.sources = {each.xmlRoot.get("id"): each.stream for each in self.partExporterList}


def to_document(music: Stream, name: str = LOCATION, keep_bars: bool = False) -> Document:
    """Export a stream with its cents and accidentals. A concert score stays at concert pitch.

    With ``keep_bars``, music21 neither fills a short bar nor cuts a long one.
    """
    contents_of(music)  # refuses what is past a limit, which the writer would take hours over
    music = copy_stream(music)
    _prevent_transposing(music)
    _show_ornament_signs(music)
    for sign in list(music.recurse().getElementsByClass(clef.Clef)):
        if PLAYERS_CLEF in sign.editorial and sign.style.hideObjectOnPrint:
            sign.activeSite.remove(sign)  # the writer would print it
    _keep_chords_from_adding_signs(music)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", message=".*is not well-formed")
            score: Any = music if keep_bars else GeneralObjectExporter().fromGeneralObject(music)
        _microtones_to_accidentals(score)
        exporter = _Exporter(score)
        exporter.parse()
    except exceptions21.Music21Exception as error:
        raise OoloiError(
            f"{name}: music21 cannot write it as MusicXML ({error}). "
            "Correct that, or save it as MIDI."
        ) from error
    document = read_document(exporter.asBytes(), name)
    for element in document.root.iter("accidental"):
        if is_glyph(element.get("font-family")):
            element.set("smufl", element.attrib.pop("font-family"))

    # music21 misses a change of instrument within a bar, and miscounts some intervals.
    etree.strip_elements(document.root, "transpose")
    for named in document.root.xpath("movement-title | identification/creator"):
        if named.text in PLACEHOLDERS:
            remove(named)
    for fermata in document.root.iter("fermata"):
        fermata.attrib.pop("placement", "")  # MusicXML has none: the type tells the side
    for symbol in document.root.xpath("//harmony[@font-style='italic']"):
        if symbol.xpath("following-sibling::*[1][self::harmony][not(@font-style='italic')]"):
            symbol.set("type", "alternate")  # a capo's shape, which music21 has no word for
    sounding = set()
    for part in xml_parts(document):
        source = exporter.sources[part.id]
        players = source.recurse().getElementsByClass(instrument.Instrument)
        if is_sounding := any(player.editorial.get(_SOUNDING) for player in players):
            sounding.add(part.id)
        if players and players[0].editorial.get(DOUBLING) and part.entry is not None:
            rename(part.entry, players[0].bestName() or "", players[0].instrumentAbbreviation or "")
        settings = read_settings(source, bars_of(source, source), 1, LOCATION, is_sounding)
        add_transpositions(part, settings)
    adapter = XmlScore(document)
    # MusicXML records a concert staff's instrument only where the whole score is at concert pitch.
    # Otherwise that staff is saved as its player reads it, as music21 would save it.
    concert = bool(sounding) and all(
        setting.to_sounding.is_octaves for part in adapter.parts for setting in part.settings()
    )
    adapter.rewrite([unchanged(each)._replace(reprint=True) for each in adapter.parts])
    if sounding and not concert:
        wanted = {index for index, part in enumerate(adapter.parts) if part.id in sounding}
        with gather_warnings():  # they are about a job that was not asked for
            to_written(partial(XmlScore, document), {}, wanted, 0, lambda *_: None)
    adapter.mark_concert(concert)
    _number_random_ids(document)
    return document


def _number_random_ids(document: Document) -> None:
    """Replace the random ids that music21 gives parts and instruments, which messages show.

    An id that is no XML name, such as "1", is replaced too.
    """
    named = document.root.xpath("//*[@id]")
    taken, new = {each.get("id") for each in named}, dict[str, str]()
    free = {
        kind: filterfalse(taken.__contains__, map(f"{kind}{{}}".format, count(1))) for kind in "PI"
    }
    for each in named:
        if re.fullmatch(r"[PI][0-9a-f]{32}|[\d.-].*|.*[^\w.-].*", old := each.get("id")):
            new[old] = new.get(old) or next(free["P" if each.tag.endswith("part") else "I"])
            each.set("id", new[old])


def _prevent_transposing(music: Stream) -> None:
    """Stop music21 from transposing on export, and mark the instruments at concert pitch."""
    for part, sounding in parts_of(music):
        for player in part.recurse().getElementsByClass(instrument.Instrument):
            player.editorial[_SOUNDING] = sounding is True and player.transposition is not None
    for container in music.recurse(streamsOnly=True, includeSelf=True):
        container.atSoundingPitch = False


def _show_ornament_signs(music: Stream) -> None:
    """Mark ornaments' accidentals as shown, or the writer leaves them out."""
    for element in music.recurse().notes:
        for ornament in element.expressions:
            if isinstance(ornament, expressions.Ornament):
                for name in ("accidental", "upperAccidental", "lowerAccidental"):
                    sign = getattr(ornament, name, None)
                    if sign is not None and sign.displayStatus is None:
                        sign.displayStatus = True


def _keep_chords_from_adding_signs(music: Stream) -> None:
    """In a part with chord symbols, leave the choice of accidentals to the pass after the writer.

    music21 takes a symbol's pitches for notes on the staff, and would print signs to cancel them.
    """
    for part, _ in parts_of(music):
        elements = list(part.recurse().notes)
        if any(isinstance(e, harmony.ChordSymbol) and not e.writeAsChord for e in elements):
            for target in (each.pitch for element in elements for each in notes_in(element)):
                sign = target.accidental = target.accidental or pitch.Accidental("natural")
                undecided = sign.displayStatus is None and sign.displayType == "normal"
                if undecided and not sign.alter % 1 and sign.name not in FAMILIES:
                    sign.displayStatus = False


def _microtones_to_accidentals(score: Stream) -> None:
    """Move each microtone into the accidental's size, which is all that the writer reads."""
    for element in score.recurse().notes:
        notes = [each.pitch for each in notes_in(element)]
        for target in notes:
            if not 0 <= target.implicitOctave <= 9:
                raise OoloiError(
                    f"{LOCATION}, measure {element.measureNumber}: {tone_of(target).name} is past "
                    "MusicXML's limit of octaves 0 to 9. Move it, or save the stream as MIDI."
                )
        for target in element.pitches if isinstance(element, harmony.Harmony) else notes:
            accidental = target.accidental
            if target.microtone.cents or (accidental is not None and accidental.name in FAMILIES):
                alter = tone_of(target).alter
                if accidental is None:
                    accidental = target.accidental = pitch.Accidental("natural")
                    accidental.displayStatus = False
                accidental.setAttributeIndependently("alter", float(alter / 100))
                target.microtone = pitch.Microtone(0)
                if is_glyph(accidental.name):  # the writer drops such a name, but keeps a font's
                    accidental.style.fontFamily = [accidental.name]  # type: ignore[attr-defined]
