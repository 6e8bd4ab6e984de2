"""Choosing clefs: which ones a player reads, and which suits each measure."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from .cheapest_path import cheapest_path
from .clefs import ALTO, BASS, TENOR, TREBLE, Clef

if TYPE_CHECKING:
    from ..instruments.instrument import Instrument

# The clefs that a player switches to for a passage, by the start of the instrument's sound id.
_PASSAGE_CLEFS = {
    ("strings.viola",): (TREBLE,),
    ("strings.viol.",): (ALTO, BASS, TREBLE),
    ("strings.cello", "strings.contrabass", "wind.reed.bassoon"): (TENOR, TREBLE),
    ("brass.trombone.alto", "brass.sackbutt"): (ALTO, TENOR, BASS),
    ("brass.trombone", "brass.euphonium", "wind.reed.contrabassoon", "wind.reed.dulcian"): (TENOR,),
    ("pitched-percussion.marimba", "keyboard", "pluck.harp", "synth"): (TREBLE, BASS),
}
# The clefs for sounding pitch, the usual one first, by General MIDI program from 0.
_PROGRAM_CLEFS = {
    **dict.fromkeys(range(24, 32), (TREBLE._replace(octave=-1),)),  # guitars
    **dict.fromkeys((*range(32, 40), 43), (BASS._replace(octave=-1), BASS)),  # basses
    **dict.fromkeys((42, 57, 70), (BASS, TENOR, TREBLE)),  # cello, trombone, bassoon
    **dict.fromkeys((9, 72), (TREBLE._replace(octave=1),)),  # glockenspiel, piccolo
    40: (TREBLE,),  # violin
    41: (ALTO, TREBLE),  # viola
}
_HORNS = ("brass.french-horn", "brass.natural-horn", "brass.vienna-horn", "brass.wagner-tuba")
_CLEF_CHANGE_COST = 12  # in ledger lines
_FARTHEST = 11  # steps from the middle line: just beyond the third ledger line


def clefs_read_by(instrument: "Instrument", usual: Clef, amateur: bool = False) -> list[Clef]:
    """Return the clefs that a player reads on a staff, the ``usual`` one first."""
    sound = instrument.sound or ""
    others = next((clefs for ids, clefs in _PASSAGE_CLEFS.items() if sound.startswith(ids)), ())
    if _is_horn(instrument):  # in old notation, a bass clef would change the octave too
        others = () if instrument.bass_clef_sounding_to_written else (BASS,)
    elif (usual == TREBLE and sound.startswith("brass")) or (amateur and TENOR in others):
        others = ()  # a brass band reads nothing else, and an amateur no tenor clef
    own = [clef for clef in map(Clef.named, instrument.written_clefs) if clef.shows_pitch]
    return list(dict.fromkeys([*(own if len(own) == 1 else [usual, *own]), *others]))


def notes_too_far(steps: Sequence[int], clef: Clef, farthest: int = _FARTHEST) -> int:
    """Count the notes too far from the middle line: by default, beyond three ledger lines."""
    middle = clef.middle
    return sum(abs(step - middle) > farthest for step in steps)


def written_clef(
    clef: Clef, opening: Clef, staff: int, instrument: "Instrument", previous: "Instrument | None"
) -> Clef:
    """Return the clef for a passage, now in ``clef``, when it is written for an instrument.

    The clef stays if the player reads it and the music lies as it did; otherwise the instrument's
    usual clef is used. ``opening`` is the first clef of the staff, which counts from 0, and
    ``previous`` is the instrument that the part was for.
    """
    clefs = [each for each in map(Clef.named, instrument.written_clefs) if each.shows_pitch]
    if not clefs or not clef.shows_pitch or (len(clefs) > 1 and clef in clefs):
        return clef
    if clef == BASS and _is_horn(instrument) and previous is not None and _is_horn(previous):
        return clef  # unlike other treble-clef players, horn players read the bass clef too
    usual = clefs[min(staff, len(clefs) - 1)]
    same_register = opening == usual or (previous is instrument and opening != TREBLE)
    # Where the part was for this instrument already, keep its clef.
    is_read = clef in clefs_read_by(instrument, usual) or (
        previous is instrument
        and usual in (BASS, TENOR, ALTO)
        and clef in (BASS, TENOR, ALTO, TREBLE)
    )
    return clef if same_register and is_read else usual


def _is_horn(instrument: "Instrument") -> bool:
    return instrument.bass_clef_sounding_to_written is not None or instrument.sound in _HORNS


def clef_choices(instrument: "Instrument | None", program: int, staff: int | None) -> list[Clef]:
    """Return the clefs that a player would accept for sounding pitches, the usual one first.

    ``staff`` is 0 or 1 in a part that has two. The instrument outranks the MIDI program.
    """
    if staff is not None:
        return [BASS, TREBLE] if staff else [TREBLE, BASS]
    if instrument is not None and len(instrument.concert_clefs) == 1:
        clef, written = Clef.named(instrument.concert_clefs[0]), instrument.written_interval()
        if written.is_octaves and not clef.octave:
            clef = clef._replace(octave=-written.steps // 7)
        for each in program, (instrument.program or 0) - 1:
            if _PROGRAM_CLEFS.get(each, ())[:1] == (clef,):
                return list(_PROGRAM_CLEFS[each])
        if clef.shows_pitch:
            return [clef]
    return list(_PROGRAM_CLEFS.get(program, (TREBLE, BASS)))


def clefs_for(
    measures: Sequence[Sequence[int]], choices: Sequence[Clef], strict: bool = False
) -> list[Clef]:
    """Return a clef for each measure, given its notes' diatonic steps, to save ledger lines.

    A part that lies far outside all the ``choices`` gets a treble or bass clef. If ``strict``, it
    does not, and even one note that needs a fourth ledger line is worth a change.
    """
    count = len(choices)
    fallbacks = () if strict else (TREBLE, BASS, BASS._replace(octave=-1))
    clefs = [*choices, *(clef for clef in fallbacks if clef not in choices)]
    penalties = [0.01 * i if i < count else 1.5 + abs(clef.octave) for i, clef in enumerate(clefs)]
    if strict:
        penalties = [0.6 * index**2 for index in range(count)]
    elif count > 2 or clefs[0].sign == "C":  # the usual clef is left only for a passage
        penalties[1:count] = [0.6] * (count - 1)
    costs = (
        [
            _ledger_cost(steps, clef, penalty)
            + (strict and 3 * _CLEF_CHANGE_COST * notes_too_far(steps, clef))
            + (not bar) * penalty
            for clef, penalty in zip(clefs, penalties, strict=True)
        ]
        for bar, steps in enumerate(measures)
    )
    changes = (_CLEF_CHANGE_COST + (not steps) for steps in measures)  # not in an empty bar
    return [clefs[index] for index in cheapest_path(costs, changes)]


def _ledger_cost(steps: Sequence[int], clef: Clef, penalty: float) -> float:
    """Sum the squares of the notes' ledger lines, counting a busy measure as six notes."""
    lines = [max(abs(step - clef.middle) - 4, 0) / 2 for step in steps]
    total = sum(0.3 * count**2 + penalty for count in lines)
    return total * min(6 / len(steps), 1) if steps else 0
