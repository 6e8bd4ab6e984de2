"""Join several pieces into one score, in which each is a movement."""

from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from functools import cache
from math import lcm

from lxml import etree

from ....notation.concert_key import concert_signatures
from ....notation.directions import TextKind, text_kind
from ....notation.keyless import is_often_keyless, mark_keyless
from ....notation.keys import respelling
from ..document import Document, Element, parts_of, text_of
from ..movements import measures_by_bar
from ..reading.view import PartView, ScoreView
from . import ATTRIBUTES_ORDER, holding, insert_in_order, make, opening_attributes, remove
from .edges import add_to_barline, restate
from .headings import write_title
from .voices import add, timed

# What a piece has where it says nothing. Otherwise it would keep the last piece's.
_DEFAULTS = {
    "divisions": "1",
    "key": "<fifths>0</fifths>",
    "clef": "<sign>G</sign><line>2</line>",
    "staff-details": "<staff-lines>5</staff-lines>",
    "transpose": "<diatonic>0</diatonic><chromatic>0</chromatic>",
}
_SETS_TEMPO = "self::metronome or @tempo"
_WITH_ID = etree.XPath("descendant-or-self::*/@id/..")
_SETTINGS = etree.XPath("(. | following-sibling::*)/attributes/*")
_NAMES = ("part-name", "part-name-display", "part-abbreviation", "part-abbreviation-display")
_ENTRY = (*_NAMES, "score-instrument", "midi-instrument")


def join(pieces: list[Document], headings: Sequence[str] = ()) -> Document:
    """Join pieces by their parts' names. With ``headings`` they are versions of the first."""
    if len(pieces) == 1:
        return pieces[0]
    pieces = [piece.copy() for piece in pieces]
    players: dict[tuple[str, int], dict[int, int]] = {}
    top = max(part.name for piece in pieces for part in parts_of(piece)[:1])  # for a nameless tune
    for at, piece in enumerate(pieces):
        names = [part.name or top * (not index) for index, part in enumerate(parts_of(piece))]
        for index, name in enumerate(names):
            players.setdefault((name, names[:index].count(name)), {})[at] = index
        title = text_of(piece.root, "(work/work-title | movement-title)[1]")
        for first in piece.root.xpath("part[1]/measure[1]"):
            write_title(first, headings[at] if headings else f"No. {at + 1}. {title}".strip())
    root, name = join_parts(list(map(ScoreView, pieces)), list(players.values())), pieces[0].name
    root[:0] = pieces[0].root.xpath("part-list/preceding-sibling::*") if headings else ()
    return Document(root, name if headings else name.rpartition(", ")[0] or name)


def join_parts(pieces: Sequence[ScoreView], players: Sequence[Mapping[int, int]]) -> Element:
    """Move the pieces' measures into a new score. A player has a part's index for each piece."""
    root = holding("score-partwise", listing := make("part-list"), version="4.0")
    music = [[list[Element]() for _ in pieces] for _ in players]
    held = [pieces[min(each)].parts[each[min(each)]] for each in players]
    for at, piece in enumerate(pieces):
        bars = measures_by_bar(piece.root)
        numbers = [(b, e.get("number", "")) for b, e in max(bars, key=len, default={}).items()]
        needs_tempo = _has_tempo(pieces[at - 1], "part") and not _has_tempo(piece, "part/*[1]")
        for number, (player, own) in enumerate(zip(players, music, strict=True)):
            view = held[number] = piece.parts[player[at]] if at in player else held[number]
            if at in player:  # a part that lacks some measures gets empty ones
                has = bars[player[at]]
                own[at] = [has[b] if b in has else make("measure", number=n) for b, n in numbers]
            elif bars:
                own[at] = list(_rests(piece, view, len(view.all) if at > min(player) else 1))
            if at and own[at]:
                opening_attributes(own[at][0]).addnext(_first_sound(not number, needs_tempo))
    for number, (player, own_music) in enumerate(zip(players, music, strict=True), 1):
        entry = etree.SubElement(listing, "score-part", id=f"P{number}")
        _declare(entry, {at: pieces[at].parts[index] for at, index in player.items()}, own_music)
        _append(etree.SubElement(root, "part", id=f"P{number}"), list(filter(None, own_music)))
    fullest = max(range(len(pieces)), key=lambda at: len(pieces[at].parts))
    entries = dict(zip((each.get(fullest) for each in players), listing, strict=True))
    for group in pieces[fullest].root.findall("part-list/part-group"):
        below = entries.get(int(group.xpath("count(preceding-sibling::score-part)")))
        listing.insert(len(listing) if below is None else listing.index(below), group)
    return root


def _has_tempo(piece: ScoreView, path: str) -> bool:
    marks = (e for each in piece.root.xpath(path) for e in each.iter("words", "metronome", "sound"))
    return any(
        text_kind(e.text or "") is TextKind.TEMPO if e.tag == "words" else e.xpath(_SETS_TEMPO)
        for e in marks
    )


def _first_sound(on_top: bool, needs_tempo: bool) -> Element:
    """Return a ``<sound>`` that ends the last piece's loudness, mute, swing and tempo."""
    sound = holding("sound", holding("play", make("mute", "off")), dynamics="88.89", pizzicato="no")
    sound.extend([holding("swing", make("straight"))] * on_top)
    sound.attrib.update({"tempo": "120"} if on_top and needs_tempo else {})
    return sound


def _declare(entry: Element, views: Mapping[int, PartView], music: list[list[Element]]) -> None:
    """Fill a player's entry with each of their instruments once, and make the ids agree."""
    known: dict[object, str] = {}
    renamed: list[dict[str | None, str]] = [{} for _ in music]
    olds = {at: view.part.entry for at, view in views.items() if view.part.entry is not None}
    names = [each for old in list(olds.values())[:1] for each in old.iterchildren(*_NAMES)]
    entry.extend(names or [make("part-name", "")])
    for at, each in ((at, e) for at, old in olds.items() for e in old.findall("score-instrument")):
        midi = each.xpath("../midi-instrument[@id = $id]", id=each.get("id", ""))[:1]
        played = [text_of(m, tag) for m in midi for tag in ("midi-program", "midi-unpitched")]
        sound = tuple(played) if any(played) else text_of(each, "instrument-name")
        renamed[at][each.get("id")] = id_ = known.get(sound, f"{entry.get('id')}-I{len(known) + 1}")
        for element in () if sound in known else map(copy, (each, *midi)):
            insert_in_order(entry, element, _ENTRY).set("id", known.setdefault(sound, id_))
    for at, ids, measure in ((at, renamed[at], m) for at, own in enumerate(music) for m in own):
        for each in _WITH_ID(measure):
            old = each.attrib.pop("id")
            if old in ids or each.tag == "bookmark":
                each.set("id", ids.get(old, f"{old}-{entry.get('id')}-{at}"))
            elif each.tag in ("instrument", "midi-instrument", "instrument-change"):
                remove(each)
        for note in measure.xpath("note[not(rest or instrument)]") if len(known) > 1 else ():
            add(note, make("instrument", id=next(iter((ids or known).values()))))


def _rests(piece: ScoreView, like: PartView, before: int) -> Iterator[Element]:
    """Yield a rest for each bar of a piece, on the staff that a part has before one of its bars."""
    lengths, own, present = piece.bars.lengths, like.settings, [p.settings for p in piece.parts]
    keys = dict(concert_signatures(mark_keyless(present), range(len(lengths))))
    has_key = any(each.key.fifths for each in own.settings()) or not is_often_keyless(own)
    divisions = lcm(*(each.denominator for each in lengths))
    rest = cache(lambda length: add(timed("note", length, divisions), make("rest", measure="yes")))
    for bar, model in max(measures_by_bar(piece.root), key=len).items():
        measure = make("measure", **{n: v for n, v in model.items() if n in ("number", "implicit")})
        measure.extend(map(copy, model.iterchildren("bookmark")))
        etree.strip_attributes(measure, "element")
        stated = [] if bar else [make("divisions", str(divisions))]
        if bar in keys and has_key and own.pitched:
            fifths = (keys[bar].fifths or 0) - own.at((before, -1))[0].to_sounding.fifths
            stated.append(holding("key", make("fifths", str(fifths - 12 * respelling(fifths, 7)))))
        stated += map(copy, model.xpath("attributes/time[1]")[:1])
        measure.extend([holding("attributes", *stated)] if stated else ())
        measure.extend([copy(rest(lengths[bar]))] if lengths[bar] else ())
        measure.extend(map(copy, model.iterchildren("barline")))
        if not bar:
            restate([e for e in like.in_force(before) if e.tag in ATTRIBUTES_ORDER[5:]], measure)
        yield measure


def _append(part: Element, pieces: list[list[Element]]) -> None:
    """Add each piece's measures to a part, on a new line and with a final barline."""
    stated = {"divisions", "key", "clef"}
    for number, measures in enumerate(pieces):
        first = measures[0]
        for tag in sorted(stated):
            if not first.xpath(f"attributes[not(preceding-sibling::note)]/{tag}"):
                default = etree.fromstring(f"<{tag}>{_DEFAULTS[tag]}</{tag}>")
                insert_in_order(opening_attributes(first), default, ATTRIBUTES_ORDER)
        etree.strip_elements(first, "print")
        if number:
            first.insert(0, make("print", **{"new-system": "yes"}))
        for old in measures[-1].xpath("barline[not(@location != 'right')]/bar-style"):
            remove(old)
        add_to_barline(measures[-1], "right", make("bar-style", "light-heavy"))
        part.extend(measures)
        stated.update(e.tag for e in _SETTINGS(first) if e.tag in _DEFAULTS)
