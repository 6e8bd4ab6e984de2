"""Choosing the General MIDI program or drum that plays a note."""

from functools import lru_cache

from ..midi.performance import CENTRE, USUAL_VOLUME, Patch
from ..notation.drum_kit import drum_key
from ..notation.tones import Tone
from .model import ScoreInstrument, Timbre

PIZZICATO, TIMPANI = 45, 47
_BOWED = (40, 41, 42, 43, 44, 48, 49, 50, 51, 110)


@lru_cache(maxsize=256)
def _by_name(own_name: str | None, part_name: str, sound: str | None) -> ScoreInstrument:
    """Look up the program and drum key by the instrument's name, or else by the part's."""
    if own_name or part_name or sound:
        from ..registry.instruments import recognise

        for name in (own_name, part_name) if own_name else (part_name,):
            if found := recognise(name, sound=sound):
                known = found.instrument
                is_kit = (known.sound or "").startswith("drum.group")  # positions pick its drums
                key = None if is_kit else known.drum_key
                return ScoreInstrument(program=known.program and known.program - 1, drum_key=key)
    return ScoreInstrument()


def choose_patch(
    instrument: ScoreInstrument, part_name: str, tone: Tone, timbre: Timbre, percussion_clef: bool
) -> tuple[Patch, int | None]:
    """Return a note's patch, and its key if it is a drum. The file's numbers win over names."""
    volume = USUAL_VOLUME if instrument.volume is None else instrument.volume
    pan = CENTRE if instrument.pan is None else instrument.pan
    program, key = instrument.program, instrument.drum_key
    if percussion_clef or timbre.unpitched:
        if key is None:
            key = _by_name(instrument.name, part_name, instrument.sound).drum_key
        # An unpitched note for a singer or a flute keeps that part's program.
        if key is not None or percussion_clef or instrument.drums or not program:
            if key is None:
                key = drum_key(Tone(tone.diatonic_step).name, timbre.notehead)
            return Patch((program or 0) if instrument.drums else 0, 0, volume, pan, drums=True), key
    if program is None:
        program = _by_name(instrument.name, part_name, instrument.sound).program
    if timbre.pizzicato and (program is None or program in _BOWED):
        return Patch(PIZZICATO, 0, volume, pan), None
    return Patch(program or 0, instrument.bank or 0, volume, pan), None
