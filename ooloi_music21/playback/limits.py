"""Bounds on a performance, far beyond music, so that no score can exhaust time or memory."""

from ..errors import OoloiError

MAX_BARS = 200_000  # as played
MAX_NOTES = 2_000_000  # as played, with every stroke of a trill or tremolo
MAX_STROKES = 50_000  # in one trill or tremolo
MAX_SIGNS = 5_000  # of each kind: repeats, endings, segnos and so on
MAX_QUARTERS = 1_000_000


def too_many_repeats(place: str) -> OoloiError:
    return OoloiError(
        f"{place}: played through, the music is past the limit of {MAX_BARS:,} bars or "
        f"{MAX_NOTES:,} notes. Check how many times its repeats are taken, or use --no-repeats."
    )


def too_long(place: str) -> OoloiError:
    return OoloiError(
        f"{place}: the music is past the limit of {MAX_QUARTERS:,} quarter notes in length. "
        "Check its durations and repeats, or export it a movement at a time."
    )
