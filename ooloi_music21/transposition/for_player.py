"""Fit a planned part to its player: its octave and clefs, and what cannot be played."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from ..errors import tell, warn
from ..notation.clef_choice import clefs_read_by
from ..notation.part_instruments import identify
from ..notation.staff_settings import Plan
from ..notation.techniques import warn_of_techniques
from ..pitch.interval_words import move_words
from ..pitch.intervals import Interval
from .clef_changes import with_fitting_clefs
from .octaves import best_octave, by_octaves, count_outside, ranges_of, sounding_cents

if TYPE_CHECKING:
    from ..instruments.instrument import Instrument
    from ..notation.note_list import PlacedTone
    from .score_adapter import ScoreAdapter


def for_player(
    plan: Plan, given: "Instrument | None", octave: int | str, score: "ScoreAdapter", amateur: bool
) -> tuple[Plan, int]:
    """Return the plan for the part's own instrument or a ``given`` one, and its octave.

    With an ``octave`` of "auto", the best one is taken.
    """
    part, found = plan.part, identify(plan.part)
    own = found and found.instrument
    instrument = given or own
    if not part.pitched:
        return plan, 0
    if isinstance(octave, str):
        if instrument is None:
            cure = "its instrument is not known, so its octave stays. Add --instrument."
            warn(f"{part.location}: {cure}")
            return plan, 0
        notes = sounding_cents(score.tones(part))
        octave = best_octave(notes, instrument, instrument == own, amateur)
        if octave:
            how_far = move_words(Interval(7 * octave, 12 * octave))
            tell(f"{part.location}: moved {how_far}, to fit {instrument.name}.", part.location)
    plan = by_octaves(plan, octave)
    if instrument is not None and (octave or instrument != own):
        plan = with_fitting_clefs(
            plan, score.steps, lambda was: clefs_read_by(instrument, was[0], amateur)
        )
    if instrument is not None and instrument != own:
        warn_of_techniques(
            part, score.techniques(part), instrument, lambda: score.movements_in(part)
        )
    return plan, octave


def warn_of_inversion(score: "ScoreAdapter", octaves: Mapping[int, int]) -> None:
    """Warn if these octaves take the bass off the bottom, or the tune off the top."""
    counts = [sounding_cents(score.tones(part)) for part in score.parts]
    was = {at: sum(own.elements()) / own.total() for at, own in enumerate(counts) if own}
    now = {at: mean + 1200 * octaves.get(at, 0) for at, mean in was.items()}
    for pick, side in ((min, "above"), (max, "below")):
        if (old := pick(was, key=was.__getitem__)) != (new := pick(now, key=now.__getitem__)):
            place, other = score.parts[old].location, score.parts[new].label
            warn(f'{place}: it now lies {side} "{other}". --octave fit moves only phrases.', place)


def octave_advice(notes: "Iterable[PlacedTone]", player: "Instrument", octave: int, of: str) -> str:
    """Suggest another octave for a part that was moved by ``octave``, if fewer notes are out."""
    sounding, (whole, _) = sounding_cents(notes), ranges_of(player)
    further = best_octave(sounding, player, is_own=False)
    left = count_outside(sounding, whole, further)
    if left >= count_outside(sounding, whole, 0):
        return ""
    return f" With --octave {of}{octave + further}, {player.name} would have {left or 'none'}."
