"""Which marks of a part have to be on its pages."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from ...adapters.musicxml.document import Element, Part
from ...adapters.musicxml.editing.cent_labels import labels_in
from ...adapters.musicxml.elements import is_hidden, number_in
from ...adapters.musicxml.reading.view import PartView
from ...notation.accidentals import VALUES
from ..signs import ACCIDENTALS, MARKS, code_of

_ACCIDENTAL_CODES = " ".join(ACCIDENTALS.values())
# The classes and glyphs that show a mark. Any other mark is shown by a class of its own name.
_SHOWN_BY = {
    **MARKS,
    **dict.fromkeys(("mordent", "inverted-mordent"), "mordent"),
    **dict.fromkeys(("glissando", "slide"), "gliss"),
    **dict.fromkeys(("arpeggiate", "non-arpeggiate"), "arpeg"),
    **dict.fromkeys(("harmony", "figured-bass"), "harm"),
    **dict.fromkeys(("capo", "scordatura", "string-mute", "symbol"), "dir dynam tempo"),
    "accidental-mark": f"{_ACCIDENTAL_CODES} accidental-mark",
    "bracket": "bracketSpan dashes",
    "breath-mark": "breath",
    "coda": "E048 E049 repeatMark",
    "damp": "E638",
    "damp-all": "E639",
    "dynamics": "dynam",
    "fingering": "fing",
    "metronome": "tempo",
    "principal-voice": "bracketSpan",
    "segno": "E047 repeatMark",
    "tied": "tie lv",
    "tuplet": "tupletNum",
    "wavy-line": "trill",
    "wedge": "hairpin",
}
_NAMES = {
    "frame": "fretboard diagram",
    "harmony": "chord symbol",
    "harp-pedals": "harp pedal diagram",
    "image": "picture",
    "percussion": "percussion pictogram",
    "staff-lines": "change of staff lines",
    "tied": "tie",
    "time": "time signature",
    "wedge": "hairpin",
}
_LINES = ("slur", "tied", "dashes", "bracket", "glissando", "slide")  # drawn only with both ends
_EXTENDERS = ("dashes", "bracket")
_FOUND_IN = ("notations", "direction-type", "lyric", "harmony", "figured-bass", "barline")
_GROUPS = ("articulations", "technical", "ornaments")
# Frets and octave lines are read with the pitches. The others have nothing to draw.
_NOT_MARKS = ("fret", "octave-shift", "bar-style", "footnote", "level", "wavy-line", "swing")


class Mark(NamedTuple):
    name: str  # for a warning
    shown_by: tuple[str, ...] = ()  # any of these classes or glyph codes
    text: str = ""  # or else these letters
    reach: int = 0  # how many measures later it may first appear
    everywhere: bool = False  # it belongs to the barline or to the system, not to a staff


def letters(text: str) -> str:
    """Return the letters and digits of a text, which are drawn whatever happens to its spaces."""
    return re.sub(r"[\W_]", "", text)


def wanted_marks(part: Part, replaced: set[Element]) -> dict[Element, Counter[Mark]]:
    """Return the marks of each measure, apart from those on ``replaced`` notes or in titles."""
    found: dict[Element, set[tuple[Element, Mark]]] = defaultdict(set)
    loose = _loose_starts(part).union(labels_in(part))  # labels are checked with their notes
    for holder in part.element.iter(*_FOUND_IN):
        owner = (
            holder if holder.tag in ("harmony", "figured-bass", "barline") else holder.getparent()
        )
        if owner is None or replaced & {owner, holder} or is_hidden(holder) or is_hidden(owner):
            continue
        measure = owner.getparent()
        while owner.find("chord") is not None and (previous := owner.getprevious()) is not None:
            owner = previous  # a chord shows each mark once
        for sign in _signs(holder):
            if measure is not None and sign not in loose and (mark := _mark(sign)):
                # One arpeggio sign may serve the chords of several voices.
                found[measure].add((measure if "arpeg" in mark.shown_by else owner, mark))
    for measure, mark in chain(_setting_marks(part), _missing_glyphs(part)):
        found[measure].add((measure, mark))
    return {measure: Counter(mark for _, mark in marks) for measure, marks in found.items()}


def _signs(holder: Element) -> list[Element]:
    if holder.tag == "lyric":
        return holder.findall("text")
    if holder.tag in ("harmony", "figured-bass"):
        shows = holder.xpath("kind[not(. = 'none' and @text = '')] | figure/*[text()]")
        return [holder] * bool(shows) + holder.findall("frame")
    groups = (child if child.tag in _GROUPS else [child] for child in holder.iterchildren("*"))
    return [sign for group in groups for sign in group if isinstance(sign.tag, str)]


def _mark(sign: Element) -> Mark | None:
    tag = str(sign.tag)
    if tag in _NOT_MARKS or sign.get("type") in ("stop", "continue", "discontinue"):
        return None
    if is_hidden(sign) or sign.get("show-number") == "none":
        return None
    if tag in ("words", "text", "rehearsal"):
        text = letters(sign.text or "")
        if tag == "text" and (not text.isdecimal() or sign.getnext() is not None):
            text = text.lstrip("0123456789")  # Verovio draws a verse's number outside the verse
        return Mark("lyric" if tag == "text" else "text", text=text) if text else None
    if tag in ("repeat", "ending"):
        return Mark(f"{tag} sign", (sign.get("direction", tag),), everywhere=True)
    if tag == "string" and sign.xpath("../../*/fret"):
        return None
    if tag.startswith("other-"):
        name = sign.get("smufl") or (sign.text or "").strip()
        return Mark(f'the sign "{name}"', (code_of(name) or tag,)) if name else None
    if tag == "harmony" and (root := _chord_tone(sign, "root")):
        bass = _chord_tone(sign, "bass")
        return Mark(_NAMES[tag], (f"chord {root}",) if not bass else (f"chord {root}/{bass}",))
    reach = 2 * (tag in _EXTENDERS)  # at the end of a line there may be no room for a dash
    shown_by = "turn" if tag.endswith("turn") else _SHOWN_BY.get(tag, tag)
    return Mark(_NAMES.get(tag, tag.replace("-", " ")), tuple(shown_by.split()), reach=reach)


def _chord_tone(harmony: Element, tag: str) -> str:
    """Return a chord's root or bass, such as "B-1" for B flat, or "" if it has its own text."""
    step = harmony.find(f"{tag}/{tag}-step")
    if step is None or harmony.xpath(
        "kind[. = 'none'] | root/*/@text | */*/@print-object | root[2]"
    ):
        return ""
    alter = number_in(harmony.findtext(f"{tag}/{tag}-alter")) or 0
    return f"{(step.text or '').strip()}{alter:+g}"


def _setting_marks(part: Part) -> Iterator[tuple[Element, Mark]]:
    """Yield each capo, and each change of time signature or of the number of staff lines."""
    in_force: dict[tuple[object, str | None], list[str]] = {}
    for sign in part.element.iter("time", "staff-lines", "capo"):
        holder = next(sign.iterancestors("staff-details"), sign)
        value = "".join(map(str, sign.itertext())).split()
        before = in_force.get((sign.tag, holder.get("number")))
        in_force[sign.tag, holder.get("number")] = value
        measure = next(sign.iterancestors("measure"), None)
        if measure is None or value == before or is_hidden(sign):
            continue
        if sign.tag == "capo" and value != ["0"]:
            yield measure, Mark("capo", text=letters(f"Capo{sign.text}"))
        elif sign.tag == "staff-lines" and measure.getprevious() is not None:
            if value != (before or ["5"]):
                yield measure, Mark(_NAMES["staff-lines"])
        elif sign.tag == "time" and sign.find("beats") is not None:
            digits = "".join(value)
            plain = len(sign) == 2 and digits.isdecimal() and sign.get("symbol") in (None, "normal")
            yield measure, Mark(_NAMES["time"], (f"time {digits}" if plain else "meterSig",))


def _missing_glyphs(part: Part) -> Iterator[tuple[Element, Mark]]:
    """Yield each accidental whose glyph we do not know. The nearest sign is drawn for it."""
    for sign in part.element.iter("accidental", "key-accidental") if part.rare_signs() else ():
        name = sign.get("smufl")
        if name and name not in VALUES and code_of(name) not in ACCIDENTALS.values():
            yield next(sign.iterancestors("measure")), Mark(name)


def _loose_starts(part: Part) -> set[Element]:
    """Return the starts of the lines that need not be drawn.

    Programs leave behind many that never stop. And the words may fill all of a short "cresc." line.
    """
    measures, ends = PartView(part), []
    onsets: dict[Element, dict[Element, object]] = {}
    for sign in part.element.iter(*_LINES):
        owner = next(sign.iterancestors("note", "direction"), None)
        if owner is None or (measure := owner.getparent()) not in measures.indexes:
            continue
        index = measures.indexes[measure]
        if measure not in onsets:
            several_voices = measure.find("backup") is not None
            onsets[measure] = dict(measures.timeline(index).onsets) if several_voices else {}
        which = owner.xpath("string(pitch)") if sign.tag == "tied" else sign.get("number", "1")
        ends.append(((index, onsets[measure].get(owner, 0)), (sign.tag, which), sign, owner))
    begun: dict[object, tuple[Element, Element, int]] = {}
    loose: set[Element] = set()
    strays: dict[object, int] = {}
    for (index, _), name, sign, owner in sorted(ends, key=lambda end: end[0]):
        if sign.get("type") == "start" and index - strays.pop(name, -2) < 2:
            loose.add(sign)  # MuseScore writes the stop of a short line before its start
        elif sign.get("type") == "stop" and name not in begun and sign.tag in _EXTENDERS:
            strays[name] = index
        elif sign.get("type") == "start":
            if name in begun and begun[name][1] is not owner:
                loose.add(begun[name][0])
            begun[name] = sign, owner, index
        elif sign.get("type") == "stop" and name in begun and begun[name][1] is not owner:
            start, first, first_index = begun.pop(name)
            if sign.tag in _EXTENDERS and index - first_index < 2 and _has_words(first, sign):
                loose.add(start)
            if is_hidden(owner) or any(map(is_hidden, sign.iterancestors("notations"))):
                loose.add(start)
    return loose | {sign for sign, _, _ in begun.values()}


def _has_words(direction: Element, line: Element) -> bool:
    return line.tag == "dashes" or direction.find("*/words") is not None
