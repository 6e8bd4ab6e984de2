"""Quick looks at a part before it is planned: for its key, its clefs and its instrument."""

from collections.abc import Iterable, Iterator
from contextlib import suppress

from ....errors import OoloiError
from ....notation import techniques
from ....notation.measure_warnings import MeasureAt
from ....notation.modes import Sounding, chord_notes
from ....notation.note_roles import PLAIN_NOTE, Role
from ....notation.tones import Tone
from ..elements import BadValue, alter_of, letter_of, read_pitch, staff_of
from .view import PartView

_NOT_PLAYED = (Role.CUE, Role.SLASH)


def sounding_in(view: PartView, bars: Iterable[int]) -> Iterator[Sounding]:
    """Yield the notes and chord symbols of some bars, as they are heard."""
    for bar in (each for each in bars if each < len(view.all)):
        with suppress(OoloiError):  # the job itself reports it
            for note in view.notes(bar):
                if note.length and not note.reading.silent and (tone := note.sounding):
                    key = round(tone.cents / 100)
                    yield Sounding(bar, float(note.at[1]), float(note.length), key)
        symbols = view.all[bar].xpath("harmony[root][not(@type='alternate')]")
        onsets = view.timeline(bar).onsets if symbols else {}
        for symbol in symbols:
            with suppress(BadValue):
                step, alter = symbol.findtext("root/root-step"), symbol.findtext("root/root-alter")
                cents = Tone(letter_of(step), alter_of(alter)).cents
                cents += view.settings.on_staff(1, (bar, onsets[symbol])).to_sounding.total_cents
                if (kind := symbol.findtext("kind") or "") != "none":
                    yield from chord_notes(bar, float(onsets[symbol]), round(cents / 100), kind)


def steps_in(view: PartView) -> Iterator[dict[int, list[int]]]:
    """Yield the diatonic steps of each measure's notes, by staff. Slashes keep their place."""
    slashes = {note for note, reading in view.roles.items() if reading.role is Role.SLASH}
    is_plain = not slashes and len(view.settings.moments[0].staves) == 1
    for index, measure in enumerate(view.all):
        staves: dict[int, list[int]] = {}
        with view.reading(index):
            for pitch in measure.iter("pitch"):
                if is_plain or (note := next(pitch.iterancestors())) not in slashes:
                    staff = 1 if is_plain else staff_of(note)
                    staves.setdefault(staff, []).append(read_pitch(pitch).diatonic_step)
        yield staves


def techniques_in(view: PartView) -> Iterator[tuple[MeasureAt, str]]:
    """Yield a part's words, its chords, and the marks that only some instruments have."""
    for each in view.part.element.iter("words", "chord", "backup", *techniques.MARKS):
        index, tag = view.index_of(each) or 0, str(each.tag)
        at = index, view.all[index].get("number", "?")
        if tag == "backup":
            if each is view.all[index].find("backup") and techniques.sound_together(
                (note.at[1], note.length, note.sounding.cents)
                for note in view.notes(index)
                if note.sounding and note.reading.is_fingered
            ):
                yield at, techniques.CHORD
        elif tag != "chord":
            yield at, techniques.MARKS.get(tag, each.text or "")
        elif view.roles.get(next(each.iterancestors()), PLAIN_NOTE).role not in _NOT_PLAYED:
            yield at, techniques.CHORD
