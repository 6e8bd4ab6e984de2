"""Rewriting directions so that Verovio draws all of each, on the right staff."""

import re
from copy import deepcopy

from lxml import etree

from ...adapters.musicxml.document import Element
from ...adapters.musicxml.editing import make, make_direction, prune
from ...adapters.musicxml.elements import number_in
from ...adapters.musicxml.movements import text_in
from ..signs import code_of
from .diagrams import DIAGRAMS

_TEXT = ("words", "dynamics", "metronome", "symbol")
_ABOVE = ("segno", "coda", "rehearsal", "scordatura", "string-mute")
_SYMBOLS = {"damp": "pluckedDamp", "damp-all": "pluckedDampAll"}
_NOTES = {
    "breve": "\ueca0", "whole": "\ueca2", "half": "\ueca3", "quarter": "\ueca5",
    "eighth": "\ueca7", "16th": "\ueca9", "32nd": "\uecab", "64th": "\uecad",
}  # fmt: skip
_DOT = "\uecb7"
_BLANK = "\N{NO-BREAK SPACE}"


def rewrite_directions(part: Element) -> None:
    """Rewrite a part's directions, and add some for its capo and its fretboard diagrams."""
    for capo in part.xpath("measure/attributes/staff-details/capo[. > 0]"):
        if capo.xpath("ancestor::measure//words[starts-with(., 'Capo')]"):
            continue
        added = make_direction(make("words", f"Capo {capo.text.strip()}"), placement="above")
        added.append(make("staff", capo.getparent().get("number", "1")))
        capo.getparent().getparent().addnext(added)
    for frame in part.xpath("measure/harmony/frame"):
        harmony = frame.getparent()
        if harmony.find("staff") is None:
            staff = harmony.xpath("string(following-sibling::note/staff)")
            harmony.append(make("staff", staff or "1"))
        harmony.addprevious(added := make_direction(frame, placement="above"))
        added.extend(make(each.tag, each.text) for each in harmony.iterchildren("offset", "staff"))
    for direction in part.xpath("measure/direction"):
        if direction.find("staff") is None:  # Verovio would use another part's staff
            voice = direction.findtext("voice") or ""
            staff = direction.xpath("string(../note[voice = $voice]/staff)", voice=voice)
            direction.append(make("staff", staff or "1"))
        etree.strip_elements(direction, "voice")  # it would take the next note into that voice
        for sound in direction.iterchildren("sound"):
            sound.attrib.pop("dynamics", "")  # it would make a dynamic of the words
        _join_dashes(direction)
        _split(direction)
    for number, direction in enumerate(part.xpath("measure/direction")):
        _replace_unread_signs(direction, f"{direction.getparent().get('id')}_{number}")
        # Verovio sets marks of equal height in one row, even on top of each other.
        for text in direction.xpath("*/words | */dynamics[other-dynamics]"):
            text.set("default-y", str(1000 + number))
            text.attrib.pop("relative-y", "")
        _keep_on_its_beat(direction)
        _order_words(direction)


def _join_dashes(direction: Element) -> None:
    """Verovio draws dashes only after the words of their own direction."""
    dashes = direction.find("direction-type/dashes[@type='start']")
    if dashes is None or direction.xpath("*/words | */dynamics"):
        return
    previous = direction.getprevious()
    same = "direction-type[last()]/words and staff = $staff and not(offset or sound)"
    if previous is not None and previous.xpath(same, staff=direction.findtext("staff", "")):
        previous.findall("direction-type")[-1].addnext(next(dashes.iterancestors()))
    else:
        direction.insert(0, make_direction(make("words", _BLANK))[0])


def _split(direction: Element) -> None:
    """Give each sign a direction of its own, as Verovio reads most only from the first."""
    kinds = direction.findall("direction-type")
    if len(kinds) < 2:
        return
    texts = [kind for kind in kinds if any(sign.tag in _TEXT for sign in kind)]
    is_tempo = bool(direction.xpath("*/metronome | sound/@tempo"))
    for kind in kinds:
        if kind in texts:
            stays = not is_tempo or kind.find("dynamics") is None
        elif is_tempo or not texts:
            stays = False
        else:
            stays = bool(kind.xpath("(dashes | bracket)[@type='start'] | segno | coda"))
        if not stays:
            direction.addprevious(alone := make("direction", **dict(direction.items())))
            alone.append(kind)
            alone.extend(map(deepcopy, direction.iterchildren("offset", "staff")))
            _join_dashes(alone)
        elif kind not in texts and kind.find("*[@type]") is not None:
            texts[-1].addnext(kind)


def _replace_unread_signs(direction: Element, name: str) -> None:
    """Turn the signs that Verovio skips into words or symbols."""
    for sign in direction.findall("direction-type/*"):
        tag = str(sign.tag)
        if tag in _ABOVE and direction.get("placement") is None:
            direction.set("placement", "above")
        if tag in ("segno", "coda"):  # by themselves, they would go on the top staff
            sign.attrib.pop("id", "")
            if direction.find("*/words") is None and sign.get("smufl") is None:
                sign.tag, sign.text = "symbol", tag
        elif tag == "other-direction" and code_of(sign.get("smufl", "")):
            sign.tag, sign.text = "symbol", sign.get("smufl")
        elif tag in _SYMBOLS:
            sign.tag, sign.text = "symbol", _SYMBOLS[tag]
        elif tag == "string-mute":
            sign.tag = "words"
            sign.text = "senza sord." if sign.get("type") == "off" else "con sord."
        elif tag == "scordatura":
            sign.addprevious(make("words", f"Scordatura: {', '.join(map(_tuning, sign))}"))
        elif tag in DIAGRAMS:
            sign.set("name", name)
            sign.addprevious(make("words", _BLANK, **{"font-family": name}))
        elif tag == "metronome" and sign.xpath("metronome-note | beat-unit-tied"):
            sign[:] = [make("per-minute", _equation(sign))]
    if (symbol := direction.find("*/symbol")) is not None and direction.find("*/words") is None:
        symbol.addnext(make("words", _BLANK))  # Verovio reads a symbol only among words


def _tuning(accord: Element) -> str:
    alter = {-1: "♭", 1: "♯"}.get(int(number_in(accord.findtext("tuning-alter")) or 0), "")
    pitch = f"{accord.findtext('tuning-step')}{alter}{accord.findtext('tuning-octave')}"
    return f"string {accord.get('string', '?')} = {pitch}"


def _equation(metronome: Element) -> str:
    """Return a metronome mark as text, such as the two eighths = a triplet of swing."""
    text = ""
    for each in metronome.iter("*"):
        value = (each.text or "").strip()
        if each.tag in ("beat-unit", "metronome-type"):
            parent = each.getparent()
            tuplet = each.xpath("../metronome-tuplet")
            if parent is metronome and text:
                text += " = "
            elif parent is not None and parent.tag == "beat-unit-tied":
                text += " + "
            if tuplet and tuplet[0].get("type") == "start":
                text += f"{tuplet[0].findtext('actual-notes')}["
            text += _NOTES.get(value, value) + _BLANK
        elif each.tag in ("beat-unit-dot", "metronome-dot"):
            text += _DOT + _BLANK
        elif each.tag in ("metronome-relation", "per-minute"):
            text += " = " + value * (each.tag == "per-minute")
        elif (each.tag, each.get("type")) == ("metronome-tuplet", "stop"):
            text += "]"
        elif (each.tag, each.get("type")) == ("metronome-tied", "start"):
            text += "+ "
    return text


def _keep_on_its_beat(direction: Element) -> None:
    """Verovio moves a rehearsal mark to the start of its measure, but not words in a box."""
    before = next(direction.itersiblings("note", "forward", preceding=True), None)
    if before is not None or number_in(direction.findtext("offset")):
        for mark in direction.iter("rehearsal"):
            mark.tag = "words"
            mark.set("font-weight", "bold")
            mark.set("enclosure", mark.get("enclosure", "rectangle"))


def _order_words(direction: Element) -> None:
    """Verovio puts all words before a metronome mark, and in italics unless told otherwise."""
    for words in direction.iter("words"):
        words.set("font-style", words.get("font-style", "normal"))
        # MEI trims the spaces between a text's runs.
        words.text = re.sub("^ | $", _BLANK, words.text or "")
    rate = direction.find("direction-type/metronome/per-minute")
    if rate is None:
        return
    metronome, kind = rate.iterancestors("metronome", "direction-type")
    for words in kind.xpath("preceding-sibling::*[1]/words[last()]"):
        words.text += _BLANK * (words.text[-1:] not in (_BLANK, "(", "[", ""))
    for later in list(kind.itersiblings("direction-type")):
        if text := text_in(later):
            if metronome.get("parentheses") == "yes":
                metronome.set("parentheses", "no")
                kind.addprevious(opening := make("direction-type"))
                opening.append(make("words", "("))
                text = f"){text}"
            rate.text = (rate.text or "") + text
            prune(later)
