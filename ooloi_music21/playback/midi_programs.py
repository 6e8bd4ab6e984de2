"""Which General MIDI program or drum plays a note."""

from functools import lru_cache
from typing import NamedTuple

from ..midi.performance import CENTRE, USUAL_VOLUME, Patch
from ..notation.drum_kit import drum_key
from ..notation.tones import Tone
from .model import Manner, Player

PIZZICATO, TIMPANI = 45, 47
_BOWED = (40, 41, 42, 43, 44, 48, 49, 50, 51, 110)


class Named(NamedTuple):
    program: int | None = None
    drum_key: int | None = None


@lru_cache(maxsize=256)
def _named(name: str | None, part: str, sound: str | None) -> Named:
    if not (name or part or sound):
        return Named()
    from ..registry.instruments import recognise

    for words in (name, part) if name else (part,):
        if found := recognise(words, sound=sound):
            known = found.instrument
            kit = (known.sound or "").startswith("drum.group")  # where position picks the drum
            return Named(known.program and known.program - 1, None if kit else known.drum_key)
    return Named()


def updated(player: Player, news: Player) -> Player:
    """Apply a change. One that names a new instrument drops the old one's program."""
    if news.name or news.sound:
        player = Player(player.id, volume=player.volume, pan=player.pan)
    pairs = zip(player[1:], news[1:], strict=True)
    return Player._make((player.id, *(old if new is None else new for old, new in pairs)))


def voice_of(
    player: Player, part: str, tone: Tone, manner: Manner, percussion: bool
) -> tuple[Patch, int | None]:
    """Return the voice that plays a note, and its key if it is a drum.

    The file's own program or key outranks the instrument's name, which outranks the part's.
    """
    volume = USUAL_VOLUME if player.volume is None else player.volume
    pan = CENTRE if player.pan is None else player.pan
    if percussion or manner.unpitched:
        key = player.drum_key
        if key is None:
            key = _named(player.name, part, player.sound).drum_key
        # An unpitched note on a singer's or a flute's staff is theirs still.
        if key is not None or percussion or player.drums or not player.program:
            kit = (player.program or 0) if player.drums else 0
            if key is None:
                key = drum_key(Tone(tone.diatonic_step).name, manner.notehead)
            return Patch(kit, 0, volume, pan, drums=True), key
    program = player.program
    if program is None:
        program = _named(player.name, part, player.sound).program
    if manner.pizzicato and (program is None or program in _BOWED):
        return Patch(PIZZICATO, 0, volume, pan), None
    return Patch(program or 0, player.bank or 0, volume, pan), None
