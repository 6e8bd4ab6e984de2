"""A guitarist's bends, and the pitch of a note that is bent before it is struck."""

from collections.abc import Sequence
from typing import NamedTuple

from ..pitch.intervals import usual_interval
from .tones import Alter, Tone

WIDEST_BEND = 2300  # cents; under two octaves, the widest range that synthesisers commonly allow


class Bend(NamedTuple):
    """One move of a bent string."""

    cents: Alter
    kind: str = "bend"  # or "pre-bend" or "release"

    def after(self, cents: Alter) -> Alter:
        """Return how far a string that was bent by ``cents`` is bent after this move.

        Programs disagree about a release's sign. One of no size lets the string go altogether.
        """
        if self.kind == "release":
            cents = cents + min(self.cents, -self.cents) if self.cents else 0
        elif self.kind == "bend":
            cents += self.cents
        return min(max(cents, -WIDEST_BEND), WIDEST_BEND)


def pre_bend(bends: Sequence[Bend]) -> int:
    """Return the cents by which a note is bent before it is struck.

    A negative pre-bend says that the note is already written at its bent pitch.
    """
    if bends and bends[0].kind == "pre-bend":
        return min(max(round(bends[0].cents), 0), WIDEST_BEND)
    return 0


def pre_bent(tone: Tone, bends: Sequence[Bend]) -> Tone:
    """Return the pitch at which a note starts.

    >>> pre_bent(Tone.named("D5"), [Bend(200, "pre-bend")]).name
    'E5'
    """
    cents = pre_bend(bends)
    return tone.moved(usual_interval(*divmod(cents, 100))) if cents else tone
