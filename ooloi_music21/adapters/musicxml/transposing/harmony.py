"""Chord symbols and their fretboard diagrams."""

from collections.abc import Mapping

from ....notation.keys import respelling
from ....notation.staff_settings import StaffChange
from ....notation.tones import Tone
from ....transposition.apply import NoteMover
from ....transposition.chord_symbols import move_chord, rename
from ....transposition.fretted.chord_diagrams import move_shape
from ....transposition.fretted.fret_choice import Stop
from ..document import Element
from ..editing import insert, make, remove, set_child
from ..elements import alter_of, alter_text, integer, letter_of

_FRAME_ORDER = ("frame-strings", "frame-frets", "first-fret", "frame-note")


def move_harmony(
    harmony: Element, step: StaffChange, page: NoteMover, tuning: Mapping[int, int] | None
) -> None:
    # One <harmony> may stack several chords, each opened by its root, numeral or function.
    chords: list[dict[str, Element]] = []
    for child in harmony.iterchildren("*"):
        if child.tag in ("root", "numeral", "function") or not chords:
            chords.append({})
        chords[-1][str(child.tag)] = child
    first_root = _read(harmony.find("root"))
    for chord in chords:
        if "kind" in chord and (chord["kind"].text or "").strip() == "none":
            continue  # "no chord" has a root only because the format demands one
        holders = chord.get("root"), chord.get("bass")
        old = _read(holders[0]), _read(holders[1])
        new = move_chord(*old, step.move, page.plan.respell_chords)
        for holder, was, now in zip(holders, old, new, strict=True):
            if holder is not None and was is not None and now is not None:
                _write(holder, was, now, page)
        if "numeral" in chord or "function" in chord:
            _move_numeral(chord.get("numeral"), step, page)
    frame = harmony.find("frame")
    if frame is not None:
        # The diagram shows the symbol beside it, so it follows the page, not the sound.
        root = None if first_root is None else int(first_root.cents // 100 % 12)
        _move_frame(frame, step, root, tuning, page)


def _read(holder: Element | None) -> Tone | None:
    if holder is None:
        return None
    tag = str(holder.tag)
    step = holder.findtext(f"{tag}-step")
    if not (step or "").strip():
        return None
    return Tone(
        letter_of(step, f"{tag}-step"), alter_of(holder.findtext(f"{tag}-alter"), f"{tag}-alter")
    )


def _write(holder: Element, old: Tone, new: Tone, page: NoteMover) -> None:
    order = ("bass-separator", f"{holder.tag!s}-step", f"{holder.tag!s}-alter")
    set_child(holder, order[1], new.step, order)
    set_child(holder, order[2], alter_text(new.alter) if new.alter else None, order)
    step, alter = holder.find(order[1]), holder.find(order[2])
    text = None if step is None else step.get("text")
    if step is None or not text:
        return  # an empty text hides the name, whichever it is
    renamed = rename(text.strip() or "?", old, new)
    if renamed is None:
        del step.attrib["text"]
        page.remarks.add(f'a chord was spelt "{text}", and now has its plain letter name.')
    else:
        step.set("text", renamed[0])
    if alter is not None and renamed is not None and renamed[1]:
        alter.set("print-object", "no")
    elif alter is not None:
        alter.attrib.pop("print-object", "")


def _move_numeral(numeral: Element | None, step: StaffChange, page: NoteMover) -> None:
    fifths = None if numeral is None else numeral.find("numeral-key/numeral-fifths")
    if fifths is not None:
        moved = integer(fifths.text, "numeral-fifths") + step.move.fifths
        fifths.text = str(moved - 12 * respelling(moved, 7) * page.plan.respell_chords)
    elif step.old.key.fifths == step.new.key.fifths and step.move.fifths:
        page.remarks.add("chord numerals count from a signature that did not move with the music.")


def _move_frame(
    frame: Element,
    step: StaffChange,
    root: int | None,
    tuning: Mapping[int, int] | None,
    page: NoteMover,
) -> None:
    notes = frame.findall("frame-note")
    stops = [
        Stop(integer(note.findtext("string"), "string"), integer(note.findtext("fret"), "fret"))
        for note in notes
    ]
    if not stops or step.move.semitones % 12 == 0:
        return
    strings = integer(frame.findtext("frame-strings"), "frame-strings")
    shape = move_shape(stops, step.move.semitones, strings, root, tuning)
    if shape.slid:
        frets = dict(shape.stops)
        for note, stop in zip(notes, stops, strict=True):
            set_child(note, "fret", str(frets[stop.string]), ("string", "fret"))
    else:
        index = frame.index(notes[0])
        for note in notes:
            remove(note)
        for stop in reversed(shape.stops):
            note = insert(frame, index, make("frame-note"))
            note.extend((make("string", str(stop.string)), make("fret", str(stop.fret))))
            if shape.barre and stop.string in shape.barre:
                note.append(
                    make("barre", type="start" if stop.string == shape.barre[0] else "stop")
                )
    fretted = [stop.fret for stop in shape.stops if stop.fret] or [1]
    shown = integer(frame.findtext("frame-frets"), "frame-frets")
    first = 1 if max(fretted) <= max(shown, 4) else min(fretted)
    set_child(frame, "frame-frets", str(max(shown, max(fretted) - first + 1)), _FRAME_ORDER)
    set_child(frame, "first-fret", str(first) if first > 1 else None, _FRAME_ORDER)
    label = frame.find("first-fret")
    if label is not None and label.get("text") is not None:
        label.set("text", f"{first}fr")
    if step.move.cents:
        page.remarks.add("frets cannot show cents, so the diagrams show the chords without them.")
