"""An octave transposition that only repeats what the clef or tablature already says.

Under a tenor's treble clef with an 8 below, the pitches are as they sound. Some programs also
transpose that staff down an octave, and then its notes would sound an octave too low.
"""

from collections.abc import Callable, Collection, Iterable
from functools import partial

from ..errors import warn
from ..pitch.intervals import UNISON, Interval
from .clefs import Clef
from .note_roles import Player
from .staff_settings import PartSettings
from .tones import Tone


def is_octave_repeated(
    clefs: Collection[Clef],
    transpositions: Collection[Interval],
    tones: Callable[[], Iterable[Tone]],
    player: Player,
    location: str,
) -> bool:
    """Tell whether to ignore a staff's transposition. The instrument's range decides.

    ``clefs`` and ``transpositions`` are all that the staff ever has. If its notes do not settle
    the matter, the transposition stands, with a warning.
    """
    if len(transpositions) != 1:
        return False
    [interval] = transpositions
    if interval == UNISON or not interval.is_octaves:
        return False
    under_clef = any(7 * clef.octave == interval.steps for clef in clefs)
    if not (under_clef or any(clef.sign == "TAB" for clef in clefs)):
        return False
    cents = [tone.cents for tone in tones()]
    instrument = player.instrument()
    if instrument is not None and instrument.professional_range is not None:
        low, high = (Tone.named(limit).cents for limit in instrument.professional_range)
        moved, unmoved = (
            sum(not low - 50 < each + shift < high + 50 for each in cents)
            for shift in (interval.total_cents, 0)
        )
        # A few notes out of range may be the arranger's doing, and prove nothing.
        if moved > 2 * unmoved and 10 * moved >= len(cents):
            return True
        if moved < unmoved:
            return False
    if under_clef and cents:
        warn(
            f"{location}: both its clef and its transposition shift it by octaves, and both were "
            "followed. If it sounds in the wrong octave, remove the transposition."
        )
    return False


def without_repeated_octaves(
    part: PartSettings, tones: Callable[[int], Iterable[Tone]]
) -> PartSettings:
    """Return a part's settings without such transpositions. ``tones`` takes a staff, from 1."""
    name, sound = part.instruments[0] if part.instruments else ("", None)
    repeated = [
        is_octave_repeated(
            {setting.clef for setting in settings},
            {setting.to_sounding for setting in settings},
            partial(tones, staff),
            Player(part.name or name, sound),
            part.location,
        )
        for staff, settings in enumerate(zip(*(m.staves for m in part.moments), strict=True), 1)
    ]
    if not any(repeated):
        return part
    moments = []
    for moment in part.moments:
        pairs = zip(moment.staves, repeated, strict=True)
        staves = (each._replace(to_sounding=UNISON) if wrong else each for each, wrong in pairs)
        moments.append(moment._replace(staves=tuple(staves)))
    return part._replace(moments=tuple(moments), octave_ignored=True)
