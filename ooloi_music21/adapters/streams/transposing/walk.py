"""The walk over a part that moves its notes."""

from collections.abc import Callable, Iterator

from music21 import articulations, expressions, harmony, key, note, spanner, stream, variant

from ....notation.accidentals import Family
from ....notation.keys import Key, move_key
from ....notation.staff_settings import Plan, StaffChange
from ....notation.tones import Tone
from ....transposition.apply import NoteMover
from ....transposition.fretted.fret_choice import Stop
from ....transposition.fretted.tablature import Neck, note_techniques
from ....transposition.pitch_in_text import names_a_pitch, text_remark
from ....transposition.stems import turned_stems
from ..elements import Stream
from ..measures import Bar, Item, bars_of, notes_in, read_settings, setters_of
from .attributes import write_key
from .harmony import move_harmony
from .notes import TECHNIQUES, StreamNote, read_notes, stops_of, turn_stem, write_note

_OTTAVAS = {"8va": -7, "8vb": 7, "15ma": -14, "15mb": 14, "22da": -21, "22db": 21}


def rewrite_part(
    part: Stream, bars: list[Bar], plan: Plan, family: Callable[[], Family]
) -> NoteMover:
    page = NoteMover(plan, family)
    neck = Neck(page, lambda: _played(bars))
    notes = (each for bar in bars for item in bar.items for each in notes_in(item.element))
    # Until music21 has laid a part's accidentals out, or it has bars, they are its to decide.
    decided = isinstance(bars[0].container, stream.Measure) and (
        bool(part.streamStatus.accidentals)
        or any(n.pitch.accidental and n.pitch.accidental.displayStatus is not None for n in notes)
    )
    moments = [moment.at for moment in plan.outline.moments]
    ottavas = _ottava_ends(bars)
    entered = ottava = 0
    for index, bar in enumerate(bars):
        page.bar(bar.number)
        struck = [(item, [] if _is_symbol(item) else read_notes(item)) for item in bar.items]
        in_time = sorted(
            struck, key=lambda pair: (pair[0].offset, not (pair[1] and pair[1][0].grace))
        )
        for item, heads in in_time:
            while entered + 1 < len(moments) and moments[entered + 1] <= (index, item.offset):
                entered += 1
                page.enter(entered)
            begins, ends = ottavas.get(id(item.element), (0, False))
            ottava = begins or ottava
            for head in heads:
                head.ottava = ottava
            ottava *= not ends
            page.place(heads)
            _move_mark(item, page)
        _refret([heads for _, heads in struck if heads], neck, page)
        every = [head for _, heads in struck for head in heads]
        for head in every:
            write_note(head, decided)
        voices = {
            id(i.container)
            for i in bar.items
            if isinstance(i.element, note.GeneralNote) and not _is_symbol(i)
        }
        for head in turned_stems(every, (1,) if len(voices) > 1 else ()):
            turn_stem(head)
    page.remarks.report()
    return page


def _is_symbol(item: Item) -> bool:
    return isinstance(item.element, harmony.Harmony)


def _move_mark(item: Item, page: NoteMover) -> None:
    if isinstance(item.element, harmony.Harmony):
        move_harmony(item.element, page)
    elif isinstance(item.element, variant.Variant):
        _move_ossia(item.element.containedSite, page)
    elif isinstance(item.element, expressions.TextExpression):
        text = str(item.element.content or "")
        if not page.step(1).move.is_octaves and names_a_pitch(text):
            page.remarks.add(text_remark(text))


def _move_ossia(ossia: Stream, page: NoteMover) -> None:
    """Move a variant as the staff moves where it begins, as a little part of its own."""
    step = page.step(1)
    bars = bars_of(ossia, ossia)
    outline = read_settings(ossia, bars, 1, page.plan.outline.location, False, False)
    steps = []
    for (setting,) in (moment.staves for moment in outline.moments):
        own_key = setting.key if setting.key != Key() else step.old.key
        old = step.old._replace(key=own_key)
        new_key = own_key if step.old.key == step.new.key else move_key(own_key, step.move)
        steps.append((StaffChange(old, step.new._replace(key=new_key), step.move),))
    plan = page.plan._replace(outline=outline, steps=tuple(steps))
    rewrite_part(ossia, bars, plan, lambda: Family.STEIN)
    for items, (moved,) in zip(setters_of(bars).values(), steps, strict=True):
        for item in items:
            if isinstance(item.element, key.KeySignature):
                write_key(item, moved)


def _ottava_ends(bars: list[Bar]) -> dict[int, tuple[int, bool]]:
    """Return, for notes that begin or end an 8va line, the steps it starts and whether it ends."""
    ends: dict[int, tuple[int, bool]] = {}
    for line in (item.element for bar in bars for item in bar.items):
        # Under a transposing line the pitches are as drawn already.
        if isinstance(line, spanner.Ottava) and len(line) and not line.transposing:
            steps = _OTTAVAS.get(line.type, 0)
            ends[id(line.getLast())] = (0, True)
            ends[id(line.getFirst())] = (steps, line.getFirst() is line.getLast())
    return ends


def _played(bars: list[Bar]) -> Iterator[tuple[Tone, Stop]]:
    for item in (item for bar in bars for item in bar.items):
        for head, stop, *_ in stops_of(read_notes(item)):
            yield head.tone, stop


def _refret(chords: list[list[StreamNote]], neck: Neck, page: NoteMover) -> None:
    marked = [
        heads
        for heads in chords
        if any(h.owner.articulations or h.note.articulations for h in heads)
    ]
    fretted = {found[0]: found[1:] for heads in marked for found in stops_of(heads)}
    for head, *_ in marked:
        kinds = TECHNIQUES if head in fretted else (*TECHNIQUES, articulations.StringIndication)
        if any(isinstance(mark, kinds) for mark in head.owner.articulations):
            note_techniques(head, page)
    for head, stop in neck.refret({head: rest[0] for head, rest in fretted.items()}).items():
        _, string, fret = fretted[head]
        if stop is None:
            for each in (head.note, head.owner):
                each.articulations = [
                    m for m in each.articulations if m is not string and m is not fret
                ]
            continue
        fret.number = stop.fret
        if string is not None:
            string.number = stop.string
