"""The callable that moves pitch strings."""

from functools import partial
from typing import TYPE_CHECKING, NamedTuple, NoReturn

from ..errors import OoloiError, quote
from .caches import Memo, cached
from .intervals import Interval
from .strings import from_key, natural_semitones, parse, spell

DEFAULT_MEMO_SIZE = 1024


class Chromatic(NamedTuple):
    """A transposition by semitones, which ignores spelling."""

    semitones: int
    cents: int

    def inverse(self) -> "Chromatic":
        return Chromatic(-self.semitones, -self.cents)


Stage = Interval | Chromatic  # a transposer applies one or more stages in order


@cached(32768)
def _shared_result(steps: int | None, semitones: int, cents: int, pitch: str) -> str:
    """Move a pitch, ignoring its spelling if ``steps`` is None. All transposers share the cache."""
    old = parse(pitch)
    if steps is None:
        return from_key(old.key + semitones, old.cents + cents)
    step = old.diatonic_step + steps
    between_naturals = natural_semitones(step) - natural_semitones(old.diatonic_step)
    return spell(step, old.accidentals + semitones - between_naturals, old.cents + cents)


def _apply(stages: tuple[Stage, ...], pitch: str) -> str:
    for stage in stages:
        steps = stage.steps if isinstance(stage, Interval) else None
        pitch = _shared_result(steps, stage.semitones, stage.cents, pitch)
    return pitch


def _merged(stages: tuple[Stage, ...]) -> tuple[Stage, ...]:
    """Merge neighbouring stages wherever a single stage gives the same pitch strings."""
    merged: list[Stage] = []
    for stage in stages:
        while merged:
            last = merged[-1]
            if isinstance(last, Interval) and isinstance(stage, Interval):
                stage = last.plus(stage)
            elif isinstance(stage, Chromatic) and (isinstance(last, Interval) or not stage.cents):
                stage = Chromatic(last.semitones + stage.semitones, last.cents + stage.cents)
            else:
                break  # this stage depends on the spelling that the chromatic stage chose
            merged.pop()
        merged.append(stage)
    return tuple(merged)


class Transposer:
    """An immutable callable from pitch string to pitch string. ``make_transposer`` makes one.

    >>> from ooloi_music21 import make_transposer
    >>> to_clarinet = make_transposer(interval="M2+")
    >>> to_clarinet("Eb4"), to_clarinet.inverse()("F4")
    ('F4', 'Eb4')
    """

    # __call__ is a slot that holds the memo's own __getitem__, so a hit runs no Python code.
    __slots__ = ("__call__", "_memo_size", "_stages")
    _memo_size: int
    _stages: tuple[Stage, ...]

    if TYPE_CHECKING:

        def __call__(self, pitch: str, /) -> str: ...

    def __init__(self, stages: tuple[Stage, ...], memo_size: int = DEFAULT_MEMO_SIZE) -> None:
        memo = Memo(partial(_apply, stages), memo_size)
        object.__setattr__(self, "__call__", memo.__getitem__)
        object.__setattr__(self, "_memo_size", memo_size)
        object.__setattr__(self, "_stages", stages)

    @property
    def steps(self) -> int | None:
        """Signed staff steps, or None for a chromatic transposer, which ignores spelling."""
        first, *others = self._stages
        return first.steps if isinstance(first, Interval) and not others else None

    @property
    def semitones(self) -> int:
        """Signed semitones, without the cents."""
        return sum(stage.semitones for stage in self._stages)

    @property
    def cents(self) -> int:
        """Signed cents, applied last."""
        return sum(stage.cents for stage in self._stages)

    def inverse(self) -> "Transposer":
        """Return the transposer that undoes this one."""
        stages = tuple(stage.inverse() for stage in reversed(self._stages))
        return Transposer(_merged(stages), self._memo_size)

    def then(self, other: "Transposer") -> "Transposer":
        """Return the transposer that applies this one and then ``other``."""
        stages = self._stages + require_transposer(other)._stages
        return Transposer(_merged(stages), self._memo_size)

    def with_memo_size(self, size: int) -> "Transposer":
        """Return an equal transposer that remembers up to ``size`` pitches; 0 remembers none."""
        if type(size) is not int or size < 0:
            raise OoloiError(f"The memo size is {quote(size)}. Give a whole number from 0.")
        return Transposer(self._stages, size)

    def __setattr__(self, name: str, value: object = None) -> NoReturn:
        raise AttributeError("A transposer is immutable. Make another with make_transposer.")

    __delattr__ = __setattr__

    def __eq__(self, other: object) -> bool:
        return self._stages == other._stages if isinstance(other, Transposer) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._stages)

    def __reduce__(self) -> tuple[object, ...]:
        return _unpickle, (tuple(map(tuple, self._stages)), self._memo_size)

    def __repr__(self) -> str:
        first, *others = map(_describe, self._stages)
        return first + "".join(f".then({other})" for other in others)


def _unpickle(stages: tuple[tuple[int, ...], ...], memo_size: int) -> Transposer:
    """Rebuild a transposer from integers. Saved pickles call this, so keep its name and path."""
    return Transposer(
        tuple(Interval(*stage) if len(stage) == 3 else Chromatic(*stage) for stage in stages),
        memo_size,
    )


def _describe(stage: Stage) -> str:
    size = f"interval={stage.name!r}" if isinstance(stage, Interval) else f"chromatic={stage[0]}"
    return f"make_transposer({size}, cents={stage.cents})".replace(", cents=0)", ")")


def require_transposer(value: object) -> Transposer:
    """Return the value if it is a transposer, or else raise OoloiError."""
    if not isinstance(value, Transposer):
        raise OoloiError(
            f"{quote(value)} is not a transposer. Make one with make_transposer, "
            "as in make_transposer(interval='M2+')."
        )
    return value
