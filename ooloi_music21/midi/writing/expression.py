"""Send swells as the expression controller, on the channels that the notes already have."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Sequence
from operator import itemgetter

from ..events import DRUM_CHANNEL, control_change
from ..performance import Swell
from .channels import Channel
from .tracks import Tracks

_EXPRESSION, _FULL = 11, 127
_Shapes = dict[tuple[int, tuple[tuple[int, int], ...]], set[int]]  # by end and points: the tracks


def add_swells(tracks: Tracks, channels: Sequence[Channel], swells: Sequence[Swell]) -> None:
    """Add each swell wherever it changes no other part's note, and adjust its notes' velocities."""
    by_track: dict[int, list[Swell]] = defaultdict(list)
    for swell in swells:
        by_track[swell.track].append(swell)
    for channel in channels:
        shapes: _Shapes = defaultdict(set)
        for track in {note.track for note in channel.notes}:
            for swell in by_track[track]:
                shapes[swell.end, swell.points].add(track)
        if shapes and channel.number != DRUM_CHANNEL:
            _add_to_channel(tracks, channel, shapes)


def _add_to_channel(tracks: Tracks, channel: Channel, shapes: _Shapes) -> None:
    notes, number = channel.notes, channel.number
    starts = [note.start for note in notes]
    ends = [note.end for note in notes]
    busy_until = passed = 0  # the end of the earlier swells and notes, and how many notes
    for (end, points), players in sorted(shapes.items(), key=lambda shape: shape[0][1][0]):
        start = points[0][0]
        first, last = bisect_left(starts, start), bisect_left(starts, end)
        own = notes[first:last]
        busy_until, passed = max([busy_until, *ends[passed:first]]), first
        if not (own and busy_until <= start and all(note.track in players for note in own)):
            continue
        for note in own:  # Loudness follows the same law for velocity as for expression.
            value = points[bisect_right(points, note.start, key=itemgetter(0)) - 1][1]
            note.velocity = min(round(note.velocity * _FULL / value), 127)
        track = tracks[own[0].track, channel.port]
        track.settings += [(at, control_change(number, _EXPRESSION, value)) for at, value in points]
        # A reset at the swell's end would bring back the fading note, so it waits for the next.
        if last < len(notes):
            following = tracks[notes[last].track, channel.port]
            following.opening.append((starts[last], control_change(number, _EXPRESSION, _FULL)))
        busy_until = end
