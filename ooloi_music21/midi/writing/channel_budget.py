"""How many channels a performance needs, moment by moment, and what it gives up to fit."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from itertools import accumulate

from ..performance import CENTRE, SOSTENUTO, SUSTAIN, USUAL_VOLUME, Patch, Sound

_NEVER = 1 << 62


def releases(sounds: Sequence[Sound], voices: Sequence[Patch]) -> list[int]:
    """Return when each sound stops, which under a pedal is later than its note-off."""
    # Even a sound of no length needs a channel for its one tick.
    ends = [end if end > start else start + 1 for start, _, end, _, _, _ in sounds]
    if not any(voice.controls for voice in voices):
        return ends
    pedals = [_pedal(voice) for voice in voices]
    return [pedals[sound.voice](end) for sound, end in zip(sounds, ends, strict=True)]


def _pedal(voice: Patch) -> Callable[[int], int]:
    ticks: list[int] = []  # down, up, down, up...
    down: set[int] = set()
    for tick, number, value in voice.controls:
        if number in (SUSTAIN, SOSTENUTO):
            (down.add if value else down.discard)(number)  # half a pedal holds too
            if bool(down) != len(ticks) % 2:
                ticks.append(tick)
    ticks.append(_NEVER)

    def release(end: int) -> int:
        index = bisect_left(ticks, end)
        return ticks[index] if index % 2 else end

    return release


class Demand:
    """The count of channels in use over time, if each group of sounds has one while it sounds.

    Spans that never overlap more than N deep can always be put on N channels, by giving each
    any free channel as it starts. So whatever ``reserve`` grants will find a channel.
    """

    def __init__(self, starts: Sequence[int], ends: Sequence[int], groups: Sequence[int]) -> None:
        self._ticks = sorted({*starts, *ends})
        self._index = index = {tick: place for place, tick in enumerate(self._ticks)}
        changes = [0] * len(index)
        covered = [0] * (max(groups, default=0) + 1)
        for start, end, group in zip(starts, ends, groups, strict=True):
            until = covered[group]
            if end > until:
                changes[index[start if start >= until else until]] += 1
                changes[index[end]] -= 1
                covered[group] = end
        self._load = list(accumulate(changes))
        self.peak = max(self._load, default=0)

    @property
    def busiest(self) -> int:
        """The first tick at which the peak is reached."""
        return self._ticks[self._load.index(self.peak)]

    def reserve(self, start: int, end: int, capacity: int) -> bool:
        """Take one more channel for this span, if there is one to spare throughout."""
        if end <= start:
            return True
        load, first, last = self._load, self._index[start], self._index[end]
        if load[first] >= capacity:
            return False
        span = load[first:last]
        if max(span) >= capacity:
            return False
        load[first:last] = [count + 1 for count in span]
        return True


def levelled(voices: Sequence[Patch], drums: bool) -> list[Patch]:
    """Give the drums, or else the pitched voices of one program, a volume and pan to share.

    Where they disagree the value is the neutral one, never one part's. The caller makes up for
    the volume in velocity.
    """
    families: dict[object, list[int]] = {}
    for index, voice in enumerate(voices):
        if voice.drums == drums:
            family = drums or (voice.program, voice.bank, voice.controls)
            families.setdefault(family, []).append(index)
    result = list(voices)
    for members in families.values():
        programs, banks, volumes, pans, _, controls = zip(
            *(voices[index] for index in members), strict=True
        )
        common = Patch(
            _agreed(programs, 0),
            _agreed(banks, 0),
            _agreed(volumes, USUAL_VOLUME),
            _agreed(pans, CENTRE),
            drums,
            controls[0] if len(set(controls)) == 1 else (),
        )
        for index in members:
            result[index] = common
    return result


def _agreed(values: Sequence[int], neutral: int) -> int:
    return values[0] if len(set(values)) == 1 else neutral
