"""Harp pedal settings: seven strings, each flat, natural or sharp."""

from collections.abc import Sequence
from itertools import product

from ..notation.tones import Tone
from ..pitch.intervals import Interval
from .chord_symbols import simplest

PEDAL_ORDER = (1, 0, 6, 2, 3, 4, 5)  # D C B E F G A


def move_pedals(pedals: Sequence[Tone], move: Interval) -> tuple[list[Tone], bool]:
    """Return the moved setting in pedal order, and whether it sounds just the moved pitches.

    A pedal has no double sharp or flat, so such a pitch is found on a neighbouring string.
    """
    moved = [tone.moved(move._replace(cents=0)) for tone in pedals]
    wanted = {tone.diatonic_step % 7: tone.alter for tone in moved}
    sounds = {tone.cents % 1200 for tone in moved}
    if all(-100 <= alter <= 100 for alter in wanted.values()):
        setting = [Tone(letter, alter) for letter, alter in wanted.items()]
    elif len(wanted) < 7:
        respelt = (simplest(tone, 100) for tone in moved)
        setting = list(
            {t.diatonic_step % 7: Tone(t.diatonic_step % 7, t.alter) for t in respelt}.values()
        )
    else:

        def faults(setting: Sequence[Tone]) -> tuple[int, int]:
            wrong = sounds ^ {tone.cents % 1200 for tone in setting}
            return len(wrong), sum(tone.alter != wanted[tone.diatonic_step] for tone in setting)

        notches = ([Tone(letter, alter) for alter in (0, -100, 100)] for letter in range(7))
        setting = list(min(product(*notches), key=faults))
    setting.sort(key=lambda tone: PEDAL_ORDER.index(tone.diatonic_step))
    return setting, sounds == {tone.cents % 1200 for tone in setting}
