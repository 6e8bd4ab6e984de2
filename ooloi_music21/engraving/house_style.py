"""Setting the size and place of words and dynamics in the MEI, where Verovio's own read badly."""

import re
from collections import Counter
from collections.abc import Sequence

from lxml import etree

from ..adapters.musicxml.document import Element
from ..notation.cent_labels import is_label
from ..notation.directions import TextKind, text_kind
from .corrections.mei import MEI, ancestor
from .line_breaks import Line
from .style import CHORD_SCALE, SPACE, TEMPO_SCALE

_DYNAMIC = re.compile("[pmfrszn]+")
_TABLATURE_SCALE = 1.75
_TEMPO_KINDS = (TextKind.TEMPO, TextKind.HEADING)
_PLACE = ("staff", "tstamp", "place")


def apply_house_style(mei: Element, lines: Sequence[Line]) -> None:
    for definition in mei.iter(f"{MEI}scoreDef"):
        definition.set("mnum.visible", "false")  # we draw the bar numbers
    chords = [each for each in mei.iter(f"{MEI}harm") if each.find(f"{MEI}fb") is None]
    for chord in chords:
        _wrap(chord, fontsize=f"{CHORD_SCALE:.0%}")
    for words in mei.iter(f"{MEI}dir") if chords else ():
        on_top = (words.get("staff"), words.get("place")) == ("1", "above")
        if on_top and not words.get("extender") and text_kind(_text(words)) in _TEMPO_KINDS:
            words.tag = f"{MEI}tempo"
    for tempo in list(mei.iter(f"{MEI}tempo")):
        _wrap(tempo, fontsize=f"{TEMPO_SCALE:.0%}")
        if chords and len(tempo):  # only a rehearsal mark goes above the chord symbols
            tempo.tag = f"{MEI}reh"
            tempo.attrib.update({"type": "tempo", "vo": "5vu"})  # also where no chord is under it
    for dynamic in list(mei.iter(f"{MEI}dynam")):
        _place_dynamic(dynamic)
    for label in mei.iter(f"{MEI}dir"):
        if is_label(text := _text(label)) and not text[0].isalpha():
            _wrap(label, fontsize="80%", halign="center")
            _move_to_notehead(label)
    for hairpin in mei.iter(f"{MEI}hairpin"):
        hairpin.attrib.pop("vgrp", "")
        _move_to_notehead(hairpin)
    _separate_verses(mei)
    _break_barlines_at_lyrics(mei)
    _shrink_words_on_tablature(mei)
    measures = list(mei.iter(f"{MEI}measure"))
    for line in lines:
        for measure, width in zip(measures[line.start :], line.rest_widths, strict=False):
            if width:
                _widen_rests(measure, width)


def _break_barlines_at_lyrics(mei: Element) -> None:
    sung = {ancestor(verse, "staff").get("n") for verse in mei.iter(f"{MEI}verse")}
    for group in mei.iter(f"{MEI}staffGrp") if sung else ():
        if any(staff.get("n") in sung for staff in group.findall(f".//{MEI}staffDef")[:-1]):
            group.set("bar.thru", "false")


def _shrink_words_on_tablature(mei: Element) -> None:
    """Verovio enlarges words along with the lines of a tablature staff."""
    definitions = mei.iter(f"{MEI}staffDef")
    staves = {each.get("n") for each in definitions if "tab" in each.get("notationtype", "")}
    for mark in mei.iter(*(MEI + tag for tag in ("dir", "harm", "tempo", "reh"))) if staves else ():
        if mark.get("staff", "1") in staves:
            _wrap(mark, fontsize=f"{1 / _TABLATURE_SCALE:.0%}")


def _widen_rests(measure: Element, width: float) -> None:
    for rest in measure.iter(f"{MEI}mRest", f"{MEI}multiRest"):
        if rest.tag == f"{MEI}mRest" and len(rest.attrib) == 1:  # only the other kind has a width
            rest.tag = f"{MEI}multiRest"
            rest.attrib.update({"num": "1", "num.visible": "false", "block": "false"})
        rest.set("width", f"{2 * width / SPACE:.0f}vu")


def _separate_verses(mei: Element) -> None:
    """Give a verse a row of its own if it shares its number with another voice's, or its note's."""
    verses: dict[tuple[str, ...], list[Element]] = {}
    seen: Counter[tuple[object, str]] = Counter()
    for verse in mei.iter(f"{MEI}verse"):
        staff, voice = (ancestor(verse, tag).get("n", "") for tag in ("staff", "layer"))
        place = (verse.getparent(), number := verse.get("n", "1"))
        verses.setdefault((staff, number, voice, str(seen[place])), []).append(verse)
        seen[place] += 1
    taken: set[tuple[Element, int]] = set()  # a row under one measure of a staff
    for (_, number, *_), own in sorted(verses.items(), key=lambda item: item[0][2:]):
        measures = {ancestor(verse, "staff") for verse in own}
        row = int(number) if number.isdecimal() else 1
        while any((measure, row) in taken for measure in measures):
            row += 1
        taken.update((measure, row) for measure in measures)
        for verse in own:
            verse.set("n", str(row))


def _wrap(mark: Element, **style: str) -> None:
    """Give all of a mark's text a style."""
    if mark.text or len(mark):
        styled = etree.Element(f"{MEI}rend", style)
        styled.text, mark.text = mark.text, None
        styled.extend(mark)
        mark.append(styled)


def _text(mark: Element) -> str:
    return "".join(map(str, mark.itertext())).strip()


def _place_dynamic(dynamic: Element) -> None:
    """Centre a dynamic on its note. One with words, as in "p dolce", starts there and reads on."""
    etree.strip_attributes(dynamic, "halign", "vgrp")  # one low mark would pull its whole row down
    if not _DYNAMIC.fullmatch(text := _text(dynamic)) or dynamic.get("extender"):
        return
    place = [dynamic.get(name) for name in _PLACE]
    measure = next(dynamic.iterancestors())
    for other in measure.iterchildren(f"{MEI}dir", f"{MEI}dynam") if all(place) else ():
        if other is dynamic or [other.get(name) for name in _PLACE] != place:
            continue
        if _is_expression(other):
            _wrap(other)
            other.text = f"{text} \N{NO-BREAK SPACE}"  # only a plain space ends a dynamic
        elif _text(other) != text or other.tag != dynamic.tag:  # two voices may both have it
            continue
        # The proofreader counts a drawing once for each of its classes.
        kinds = (other.get("type"), dynamic.get("type"), etree.QName(other).localname)
        other.set("type", " ".join(filter(None, kinds)))
        other.tag = dynamic.tag
        measure.remove(dynamic)
        return
    _wrap(dynamic, halign="center")
    _move_to_notehead(dynamic)


def _is_expression(mark: Element) -> bool:
    """Tell whether a mark is one line of plain words."""
    words = _text(mark).split()
    plain = mark.get("type") is None and not mark.xpath("*//@rend | .//*[local-name() = 'lb']")
    return plain and bool(words) and words[0][0].isalpha() and not _DYNAMIC.fullmatch(words[0])


def _move_to_notehead(mark: Element) -> None:
    """Verovio puts a beat at the left edge of its noteheads. Move a mark to their middle."""
    if mark.get("startid") is None:
        mark.set("ho", "1.25vu")
