"""Planning ``--all-keys``: one piece in each of the twelve keys."""

from collections.abc import Iterator

from ..notation.keys import Key, key_name, respelling
from ..notation.part_instruments import identify
from ..notation.score_keys import note_reader, read_keys
from ..notation.staff_settings import PartSettings, Plan
from ..notation.tones import Tone
from ..pitch.intervals import Interval
from .by_interval import plan_transposition
from .octaves import count_outside, ranges_of, sounding_cents
from .score_adapter import ScoreAdapter
from .to_key import opening_key


def plan_all_keys(score: ScoreAdapter) -> Iterator[tuple[str, list[Plan]]]:
    """Yield each key's heading and plans, round the circle of fourths from the piece's own."""
    every = read_keys(score.parts, note_reader(score.tones))
    (key, *_), parts = opening_key(score, every, every, says_concert=False)
    players = [(_ranges(part), sounding_cents(score.tones(part))) for part in parts]

    def cost(move: Interval) -> tuple[int, int, int]:
        """Count the notes out of range, then the uncomfortable ones. All parts move together."""
        octaves = move.semitones / 12
        whole = sum(count_outside(notes, ranges[0], octaves) for ranges, notes in players)
        easy = sum(count_outside(notes, ranges[1], octaves) for ranges, notes in players)
        return whole, easy, abs(move.semitones)

    for fourths in range(12):
        fifths = (key.fifths or 0) - fourths
        letters = respelling(fifths, 6)
        below = -5 * fourths % 12  # in semitones
        octaves = (5 * fourths + below) // 12
        moves = [
            Interval(3 * fourths + letters + 7 * (up - octaves), 12 * up - below)
            for up in ((-1, 0, 1, 2) if fourths else (0,))
        ]
        plans = plan_transposition(parts, min(moves, key=cost), "simplest")
        heading = _name(key, fifths - 12 * letters)
        opening = (change.new for plan in plans for change in plan.changes[0])
        staves = [staff for staff in opening if staff.key.traditional]
        written = {each.key.fifths or 0 for each in staves}
        if len(written) == 1 and not staves[0].to_sounding.is_octaves:
            heading = f"Concert {heading} (written {_name(key, written.pop())})"
        yield heading, plans


def _ranges(part: PartSettings) -> tuple[tuple[str, str], ...]:
    """Return the instrument's whole and comfortable range, or else what the staves hold."""
    if found := identify(part):
        return ranges_of(found.instrument)
    middles = [each.clef.middle for each in part.settings()]
    return ((Tone(min(middles) - 7).name, Tone(max(middles) + 8).name),) * 2


def _name(key: Key, fifths: int) -> str:
    return key_name(key._replace(fifths=fifths)).replace("b ", "♭ ").replace("#", "♯")
