"""What a score prints once for everybody, and each part must therefore be given."""

import copy
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from lxml import etree

from ..adapters.musicxml.document import Element
from ..adapters.musicxml.editing import make
from ..adapters.musicxml.elements import number_text
from ..adapters.musicxml.timing import Measures, Slot, quarters
from ..notation.directions import Sense, gist, sense_of, without_technique

SIGNS = ("rehearsal", "segno", "coda", "metronome")
_MOST_WORDS = 7  # a longer text on a lower staff is a note to its player, whatever it mentions


class Words(NamedTuple):
    """A text in the score, and what the file says about it."""

    text: str
    top: bool = False  # it stands above the top staff
    bold: bool = False
    boxed: bool = False
    for_all: bool | None = None  # the file's own word on whether it belongs to the system
    with_tempo: bool = False  # it comes with a metronome mark, or sets the tempo or a jump
    labelled_file: bool = False  # the file says of other texts that they belong to the system


def is_for_all(words: Words) -> bool:
    """Tell whether every player needs to read some words.

    >>> is_for_all(Words("poco rit.")), is_for_all(Words("Solo", top=True, bold=True))
    (True, False)
    """
    sense, text = sense_of(words.text), words.text.strip()
    if words.for_all:
        return True
    if words.with_tempo:
        # "Sempre marcato ♩ = 80" heads a section, but a tempo may also hide behind a "dolce".
        return sense is not Sense.OWN or (words.bold and len(text.split()) > 1)
    if words.for_all is False or sense is Sense.OWN:
        return False
    if sense in (Sense.PACE, Sense.ROUTE):
        return words.top or len(text.split()) <= _MOST_WORDS
    if not words.top:
        return False
    if words.boxed and re.fullmatch(r"[A-Z]{1,2}\d?|\d{1,4}[a-z]?", text):
        return True  # a rehearsal mark typed as text
    capital = text.lstrip("([")[:1].isalpha() and not text.lstrip("([")[:1].islower()
    if sense is Sense.HEADING:
        return words.bold or capital
    return words.bold and capital and len(text) > 2 and not words.labelled_file


class Item(NamedTuple):
    """One thing that a part shows or plays in some measure."""

    part: int
    onset: Fraction
    kind: str  # "words", one of SIGNS, "tempo", or the name of a jump
    text: str = ""


def lacking(own: Sequence[Item], offered: Sequence[Item]) -> list[int]:
    """Return the indexes of those items in a measure that a part still needs, each mark once.

    Staves seldom agree on the very beat of a "rit.", so a part's second "rit." in the measure is
    taken to be another part's second, wherever it stands. Only a tempo goes by its beat.

    >>> flute, violin = Item(0, Fraction(0), "words", "rit."), Item(5, Fraction(1), "words", "Rit")
    >>> lacking([], [flute, violin]), lacking([violin], [flute])
    ([0], [])
    """
    seen = set(_identities(own))
    texts = {(item.onset, f" {gist(item.text)} ") for item in own if item.kind == "words"}
    needed = []
    for index, (item, identity) in enumerate(zip(offered, _identities(offered), strict=True)):
        text = f" {gist(item.text)} "
        said = item.kind == "words" and any(at == item.onset and text in t for at, t in texts)
        if identity not in seen and not said:
            needed.append(index)
        seen.add(identity)
    return needed


def _identities(items: Sequence[Item]) -> Iterator[tuple[str, str, Fraction | int]]:
    counts: Counter[tuple[int, str, str]] = Counter()
    ranks: dict[tuple[int, str, str, Fraction], int] = {}
    for part, onset, kind, text in items:
        name = ("words", gist(text)) if kind in ("words", "rehearsal") else (kind, "")
        if (part, *name, onset) not in ranks:  # both staves of a piano may have it
            ranks[part, *name, onset] = counts[part, *name]
            counts[part, *name] += 1
        yield (*name, onset if kind == "tempo" else ranks[part, *name, onset])


class Span(NamedTuple):
    """A note or rest, in quarter notes from the barline."""

    start: Fraction
    end: Fraction
    rest: bool = False


def fermata_bearer(pause: Span, spans: Sequence[Span]) -> int | None:
    """Return which of a part's notes and rests must show another part's fermata, if any.

    It is the one in progress as the pause ends, unless the player moves during the pause: that
    is a cadenza, for which the others wait.
    """
    during = [
        i for i, span in enumerate(spans) if span.start < pause.end and span.end > pause.start
    ]
    if any(not spans[i].rest and spans[i].start > pause.start for i in during):
        return None
    return next((i for i in during if spans[i].end >= pause.end), None)


JUMPS = ("dacapo", "dalsegno", "tocoda", "fine")
_PLAYED = ("tempo", *JUMPS, "segno", "coda", "forward-repeat")
_TEXTS = ("words", "symbol")
_LONGEST_LINE = 100  # measures
_NOT_COPIED = ("id", "default-x", "default-y", "relative-x", "relative-y")


class _Mark(NamedTuple):
    """A ``<direction>``, or a ``<sound>`` on its own, and when it happens."""

    element: Element
    measure: int
    onset: Fraction
    shown_at: Fraction
    heard_at: Fraction


class _Piece(NamedTuple):
    """A ``<direction-type>`` of a mark, or one thing that its ``<sound>`` does."""

    mark: _Mark
    item: Item
    source: Element | str


class SharedDirections:
    """The marks of a score that are meant for every player."""

    def __init__(self, score: Sequence[Measures]) -> None:
        self._score = score
        self._offered: dict[int, list[_Piece]] = {}
        self._line_ends: dict[Element, _Mark] = {}
        labelled = any(
            direction.get("system") in ("only-top", "also-top")
            for top in score[:1]
            for direction in top.part.element.iter("direction")
        )
        for number, measures in enumerate(score):
            found: dict[int, dict[Element, list[Element]]] = {}
            for element in measures.part.element.iter("direction", "sound"):
                parent = element.getparent()
                if parent is not None and parent in measures.indexes:
                    shared = _shared_types(element, number == 0, labelled)
                    if shared or _played(element):
                        found.setdefault(measures.indexes[parent], {})[element] = shared
            for index, elements in found.items():
                for mark in _marks(measures, index):
                    if (shared_types := elements.get(mark.element)) is not None:
                        self._offered.setdefault(index, []).extend(
                            _pieces(number, mark, shared_types)
                        )
                        if shared_types and (end := _line_end(measures, mark)):
                            self._line_ends[mark.element] = end
        self._types = {
            piece.mark.element: _shared_types(piece.mark.element, piece.item.part == 0, labelled)
            for pieces in self._offered.values()
            for piece in pieces
        }

    def give_to(self, number: int) -> None:
        """Add to one part of the score the marks that it lacks."""
        measures = self._score[number]
        additions: list[tuple[_Mark, Element]] = []
        for index, found in sorted(self._offered.items()):
            pieces = _without_overruled(found)
            offered = [piece for piece in pieces if piece.item.part != number]
            if not offered or index >= len(measures.all):
                continue
            own = [
                piece
                for mark in _marks(measures, index)
                for piece in _pieces(number, mark, mark.element.findall("direction-type"))
            ]
            _follow_tempos(own, pieces)
            needed: dict[_Mark, list[Element | str]] = {}
            for position in lacking([p.item for p in own], [p.item for p in offered]):
                needed.setdefault(offered[position].mark, []).append(offered[position].source)
            for mark, sources in needed.items():
                additions += self._copies(mark, sources, measures)

        measures.refine(
            (moment - slot.onset) * slot.divisions
            for mark, _ in additions
            for slot in [measures.slot_at(mark.measure, mark.onset)]
            for moment in (mark.shown_at, mark.heard_at)
        )
        for mark, element in additions:
            slot = measures.slot_at(mark.measure, mark.onset)
            _set_offsets(element, mark, slot)
            measures.put(mark.measure, slot, element)

    def _copies(
        self, mark: _Mark, sources: list[Element | str], target: Measures
    ) -> list[tuple[_Mark, Element]]:
        sound = _sound_copy(mark.element, [name for name in sources if isinstance(name, str)])
        if all(isinstance(source, str) for source in sources):
            return [] if sound is None else [(mark, sound)]
        direction = make("direction", placement="above")
        for name in ("directive", "system"):
            if (value := mark.element.get(name, "none")) != "none":
                direction.set(name, value)
        for kind in self._types[mark.element]:
            if kind in sources or _name(kind) is None:  # brackets go with what they enclose
                direction.append(_type_copy(kind, verbatim=_for_all(mark.element) is True))
        copies = [(mark, direction)]
        end = self._line_ends.get(mark.element)
        if end and end.measure < len(target.all) and (line := _free_line(target)):
            closing = make("direction", placement="above")
            for holder, side in ((direction, "start"), (closing, "stop")):
                etree.SubElement(holder, "direction-type").append(
                    make("dashes", type=side, number=line)
                )
            copies.append((end, closing))
        if target.part.element.find("measure/attributes/staves") is not None:
            for _, element in copies:
                element.append(make("staff", "1"))
        if sound is not None:
            direction.append(sound)
        return copies


def text_in(kind: Element) -> str:
    """Return the words of a ``<direction-type>``, which may come in several fonts."""
    return " ".join("".join(map(str, words.itertext())) for words in kind.iterchildren("words"))


def _for_all(direction: Element) -> bool | None:
    return {"only-top": True, "also-top": True, "none": False}.get(direction.get("system", ""))


def _sound_of(element: Element) -> Element | None:
    return element if element.tag == "sound" else element.find("sound")


def _played(element: Element) -> list[str]:
    sound = _sound_of(element)
    if sound is None:
        return []
    names = [name for name in _PLAYED if sound.get(name) not in (None, "no")]
    return names + ["swing"] * (sound.find("swing") is not None)


def _shared_types(direction: Element, top_part: bool, labelled: bool) -> list[Element]:
    """Return the ``<direction-type>`` elements that every player needs."""
    shared, punctuation = [], []
    for first in _firsts(direction):
        kind = first.getparent()
        assert kind is not None
        if first.tag in SIGNS:
            shared.append(kind)
        elif first.tag in _TEXTS and _name(kind) is None:
            punctuation.append(kind)
        elif first.tag in _TEXTS and is_for_all(_words(direction, kind, top_part, labelled)):
            shared.append(kind)
    return sorted(shared + punctuation, key=direction.index) if shared else []


def _firsts(direction: Element) -> Iterator[Element]:
    for kind in direction.iterchildren("direction-type"):
        if (first := next(kind.iterchildren("*"), None)) is not None:
            yield first


def _words(direction: Element, kind: Element, top_part: bool, labelled: bool) -> Words:
    first = next(kind.iterchildren(*_TEXTS))
    placement = direction.get("placement")
    below = placement == "below" or (not placement and first.get("default-y", "").startswith("-"))
    top = top_part and not below and (direction.findtext("staff") or "1").strip() == "1"
    signs = [(symbol.text or "").strip() for symbol in kind.iterchildren("symbol")]
    return Words(
        text_in(kind),
        top,
        bold=first.get("font-weight") == "bold" or direction.get("directive") == "yes",
        boxed=first.get("enclosure", "none") != "none",
        for_all=_for_all(direction),
        with_tempo=bool(_played(direction))
        or direction.find("direction-type/metronome") is not None
        or any(sign.startswith(("metNote", "segno", "coda", "daCapo", "dal")) for sign in signs),
        labelled_file=labelled,
    )


def _name(kind: Element) -> tuple[str, str] | None:
    """Return what a ``<direction-type>`` shows, as an Item's kind and text. Punctuation is None."""
    first = next(kind.iterchildren("*"), None)
    if first is None:
        return None
    if first.tag in _TEXTS:
        text = without_technique(text_in(kind))
        text += "".join(f" {symbol.text}" for symbol in kind.iterchildren("symbol"))
        return ("words", text) if gist(text) else None
    hidden = "hidden " if first.get("print-object") == "no" else ""
    return f"{hidden}{first.tag!s}", first.text or ""


def _marks(measures: Measures, index: int) -> list[_Mark]:
    marks = []
    for element, onset, divisions in measures.slots(index):
        if element is None or element.tag not in ("direction", "sound"):
            continue
        with measures.reading(index):
            shown_at = heard_at = onset + quarters(element, "offset", divisions)
            if element.find("sound/offset") is not None:
                heard_at = onset + quarters(element, "sound/offset", divisions)
            elif element.tag == "direction" and element.find("offset[@sound='yes']") is None:
                heard_at = onset
        marks.append(_Mark(element, index, onset, shown_at, heard_at))
    return marks


def _pieces(part: int, mark: _Mark, kinds: list[Element]) -> Iterator[_Piece]:
    for kind in kinds:
        if name := _name(kind):
            yield _Piece(mark, Item(part, mark.shown_at, *name), kind)
    for played in _played(mark.element):
        sound = "tempo" if played == "tempo" else f"played {played}"
        yield _Piece(mark, Item(part, mark.heard_at, sound), played)


def _without_overruled(pieces: list[_Piece]) -> list[_Piece]:
    """Of a part's tempos on one beat, as for "Allegro" and for its number, the last holds."""
    always = [
        piece
        for piece in pieces
        if piece.item.kind == "tempo" and not piece.mark.element.xpath(".//@time-only")
    ]
    overruled = set(always).difference({piece.item: piece for piece in always}.values())
    return [piece for piece in pieces if piece not in overruled]


def _follow_tempos(own: list[_Piece], score: list[_Piece]) -> None:
    """Where staves disagree about the tempo to be played, the score follows the highest."""
    leading: dict[Fraction, str] = {}
    for piece in (*score, *own):
        sound = _sound_of(piece.mark.element)
        if piece.item.kind == "tempo" and sound is not None and "time-only" not in sound.attrib:
            tempo = leading.setdefault(piece.item.onset, sound.get("tempo", ""))
            if piece in own:
                sound.set("tempo", tempo)


def _line_end(measures: Measures, mark: _Mark) -> _Mark | None:
    """Find the end of the dashes that show how long a "rit." lasts."""
    start = mark.element.find("direction-type/dashes[@type='start']")
    if start is None:
        return None
    for index in range(mark.measure, min(mark.measure + _LONGEST_LINE, len(measures.all))):
        stops = {
            next(dashes.iterancestors("direction"))
            for dashes in measures.all[index].iterfind("direction/*/dashes[@type='stop']")
            if dashes.get("number", "1") == start.get("number", "1")
        }
        # In the file a stop may come before its start.
        for end in sorted(_marks(measures, index), key=lambda m: m.shown_at) if stops else ():
            if end.element in stops and (index, end.shown_at) > (mark.measure, mark.shown_at):
                return end
    return None


def _free_line(measures: Measures) -> str | None:
    used = {dashes.get("number", "1") for dashes in measures.part.element.iter("dashes")}
    return next((number for number in "654321" if number not in used), None)


def _type_copy(kind: Element, verbatim: bool) -> Element:
    duplicate = copy.deepcopy(kind)
    duplicate.tail = None
    etree.strip_attributes(duplicate, *_NOT_COPIED)
    text = text_in(kind)
    if not verbatim and (tempo := without_technique(text)) != text:
        first, *others = duplicate.findall("words")
        first.text = tempo
        for words in others:
            duplicate.remove(words)
    return duplicate


def _sound_copy(element: Element, names: list[str]) -> Element | None:
    """Copy part of a ``<sound>``, leaving behind its player's volume and instrument."""
    source = _sound_of(element)
    if source is None or not names:
        return None
    sound = make("sound")
    for name in (*names, "time-only"):
        if (value := source.get(name)) is not None:
            sound.set(name, value)
    if "swing" in names:
        sound.extend(copy.deepcopy(swing) for swing in source.iterchildren("swing"))
    return sound


def _set_offsets(element: Element, mark: _Mark, slot: Slot) -> None:
    """Make up the distance from the note before which a copy stands to the mark's own beat."""
    shown, heard = (
        round((moment - slot.onset) * slot.divisions) for moment in (mark.shown_at, mark.heard_at)
    )
    if element.tag == "direction" and shown:
        offset = make("offset", number_text(shown))
        if heard == shown:
            offset.set("sound", "yes")
        element.insert(len(element.findall("direction-type")), offset)
    sound = _sound_of(element)
    if sound is not None and heard and (sound is element or heard != shown):
        sound.append(make("offset", number_text(heard)))
