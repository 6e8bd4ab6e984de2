"""Count the channels that a performance needs over time, and merge patches to need fewer."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import accumulate

from ..performance import HOLDING_PEDALS, Patch, TimedNote

_NEVER = 1 << 62


def release_ticks(notes: Sequence[TimedNote], patches: Sequence[Patch]) -> list[int]:
    """Return when each note stops sounding, which under a pedal is later than its end."""
    # Even a note of no length needs a channel for one tick.
    ends = [end if end > start else start + 1 for start, _, end, _, _, _ in notes]
    if any(patch.controls for patch in patches):
        pedalling = [_pedal_ticks(patch) for patch in patches]
        for index, note in enumerate(notes):
            ticks = pedalling[note.patch]
            if (next_change := bisect_left(ticks, ends[index])) % 2:
                ends[index] = ticks[next_change]
    return ends


def _pedal_ticks(patch: Patch) -> list[int]:
    """Return the ticks at which pedals start and stop holding notes, alternately."""
    ticks: list[int] = []
    down: set[int] = set()
    for tick, number, value in patch.controls:
        if number in HOLDING_PEDALS:
            (down.add if value else down.discard)(number)  # Half a pedal holds too.
            if bool(down) != len(ticks) % 2:
                ticks.append(tick)
    return [*ticks, _NEVER]


class Demand:
    """The number of channels in use over time, if each group of notes has one while it sounds.

    If at most N spans overlap, they fit on N channels when each takes any free channel as it
    starts. So a span that ``reserve`` accepts always finds a channel.
    """

    def __init__(self, starts: Sequence[int], ends: Sequence[int], groups: Sequence[int]) -> None:
        self._ticks = sorted({*starts, *ends})
        self._index = index = {tick: at for at, tick in enumerate(self._ticks)}
        changes = [0] * len(index)
        counted_until = [0] * (max(groups, default=0) + 1)
        for start, end, group in zip(starts, ends, groups, strict=True):
            until = counted_until[group]
            if end > until:
                changes[index[start if start >= until else until]] += 1
                changes[index[end]] -= 1
                counted_until[group] = end
        self._load = list(accumulate(changes))
        self.peak = max(self._load, default=0)
        self.peak_tick = self._ticks[self._load.index(self.peak)] if self._load else 0

    def reserve(self, start: int, end: int, capacity: int) -> bool:
        """Take one more channel for a span, and tell whether one was free throughout."""
        if end <= start:
            return True
        load, first, last = self._load, self._index[start], self._index[end]
        if load[first] >= capacity or max(span := load[first:last]) >= capacity:
            return False
        load[first:last] = [count + 1 for count in span]
        return True


def merge_patches(patches: Sequence[Patch], drums: bool) -> list[Patch]:
    """Give one patch to all drums, or else to pitched parts that differ only in volume and pan.

    A setting on which they disagree takes its default, so that no part gets another's. The caller
    makes up for a changed volume in the velocities.
    """
    families: dict[object, list[int]] = {}
    for index, patch in enumerate(patches):
        if patch.drums == drums:
            family = drums or (patch.program, patch.bank, patch.controls)
            families.setdefault(family, []).append(index)
    merged = list(patches)
    for members in families.values():
        fields = zip(Patch(), *(patches[index] for index in members), strict=True)
        common = Patch._make(own[0] if len(set(own)) == 1 else default for default, *own in fields)
        for index in members:
            merged[index] = common
    return merged
