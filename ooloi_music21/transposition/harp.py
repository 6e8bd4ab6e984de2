"""Transposing a harp's pedal setting: seven strings, each flat, natural or sharp."""

from collections.abc import Sequence
from itertools import product

from ..notation.tones import Tone
from ..pitch.intervals import Interval

_PEDAL_ORDER = (1, 0, 6, 2, 3, 4, 5)  # D C B E F G A


def move_pedals(pedals: Sequence[Tone], move: Interval) -> tuple[list[Tone], bool]:
    """Return the moved setting in pedal order, and whether it gives exactly the new pitches.

    A pedal has no double sharp or flat, so such a pitch goes to a neighbouring string.
    """
    moved = [tone.moved(move._replace(cents=0)) for tone in pedals]
    wanted = {tone.diatonic_step % 7: tone.alter for tone in moved}
    sounds = {tone.cents % 1200 for tone in moved}
    if len(wanted) < 7 or all(-100 <= alter <= 100 for alter in wanted.values()):
        respelt = (tone.respelt_within(100) for tone in moved)
        alters = {tone.diatonic_step % 7: tone.alter for tone in respelt}
        setting = [Tone(letter, alter) for letter, alter in alters.items()]
    else:

        def cost(setting: Sequence[Tone]) -> tuple[int, int]:
            wrong = sounds ^ {tone.cents % 1200 for tone in setting}
            return len(wrong), sum(tone.alter != wanted[tone.diatonic_step] for tone in setting)

        notches = ([Tone(letter, alter) for alter in (0, -100, 100)] for letter in range(7))
        setting = list(min(product(*notches), key=cost))
    setting.sort(key=lambda tone: _PEDAL_ORDER.index(tone.diatonic_step))
    return setting, sounds == {tone.cents % 1200 for tone in setting}
