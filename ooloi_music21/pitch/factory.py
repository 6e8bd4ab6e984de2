"""``make_transposer``: read a transposition given as an interval name, words or semitones."""

from ..errors import OoloiError, quote
from .caches import cached
from .intervals import UNISON, Interval, build_interval, parse_interval
from .limits import MAX_CENTS, MAX_SEMITONES
from .transposer import Chromatic, Transposer

_ORDINALS = ("unison", "second", "third", "fourth", "fifth", "sixth", "seventh", "octave", "ninth")
_QUALITIES = ("perfect", "major", "minor")
_WORDS = ("up", "down", *_QUALITIES, "augmented", "diminished", *_ORDINALS)
_EXAMPLES = "interval='M2+', the words ('down', 'minor', 'third') or chromatic=-3"


def make_transposer(
    *words: str | int,
    interval: str | None = None,
    chromatic: int | None = None,
    cents: int | None = None,
) -> Transposer:
    """Return a callable that moves pitch strings by an interval, by words or by semitones.

    >>> make_transposer(interval="P4+")("F4")
    'Bb4'
    >>> make_transposer("down", "minor", "third", "octave")("C5")
    'A3'
    >>> make_transposer("chromatic", 6, "cents", 50)("C4")
    'F#4+50'
    """
    try:
        return _cached_build(interval, chromatic, cents, *words)
    except TypeError:  # an argument cannot be a cache key, so let _build say what is wrong with it
        return _build(interval, chromatic, cents, *words)


def _build(interval: object, chromatic: object, cents: object, *words: object) -> Transposer:
    """Check the arguments of ``make_transposer``, and return the transposer."""
    keywords = {"interval": interval, "chromatic": chromatic, "cents": cents}
    given = {name: value for name, value in keywords.items() if value is not None}
    size_words: list[str] = []
    remaining = list(reversed(words))
    while remaining:
        word = remaining.pop()
        if isinstance(word, str) and word in keywords:
            if word in given or not remaining:
                raise OoloiError(f"{word!r} needs exactly one value. Give it once, after the word.")
            given[word] = remaining.pop()
        elif isinstance(word, str) and word in _WORDS:
            size_words.append(word)
        else:
            raise OoloiError(
                f"{quote(word)} is not a word of an interval. Give each word separately, from: "
                f"{', '.join(_WORDS)}; or interval, chromatic or cents, each with its value."
            )
    if not given and not size_words:
        raise OoloiError(f"A transposer needs an interval. Give one, such as {_EXAMPLES}.")
    sizes = [f"{name}={quote(given[name])}" for name in ("interval", "chromatic") if name in given]
    sizes += [quote(" ".join(size_words))] if size_words else []
    if len(sizes) > 1:
        raise OoloiError(f"{' and '.join(sizes)} each say how far to go. Give only one of them.")

    offset = _whole_number("cents", given.get("cents", 0), MAX_CENTS)
    if "chromatic" in given:
        semitones = _whole_number("chromatic", given["chromatic"], MAX_SEMITONES)
        return Transposer((Chromatic(semitones, offset),))
    if "interval" in given:
        size = parse_interval(given["interval"])
    else:
        size = _from_words(size_words) if size_words else UNISON
    return Transposer((size._replace(cents=offset),))


_cached_build = cached(1024)(_build)


def _whole_number(name: str, value: object, limit: int) -> int:
    if not isinstance(value, int) or isinstance(value, bool):
        raise OoloiError(f"{name} is {quote(value)}. Give a whole number (an int), such as -3.")
    if abs(value) > limit:
        raise OoloiError(f"{name} is {quote(value)}, past the limit of ±{limit:,}. Use less.")
    return int(value)


def _from_words(words: list[str]) -> Interval:
    """Read words such as ``down``, ``minor``, ``third`` and ``octave``, in any order."""
    given = quote(" ".join(words))
    if "up" in words and "down" in words:
        raise OoloiError(f"The interval {given} goes both up and down. Keep one of the two words.")
    octaves = words.count("octave")
    ordinals = [word for word in words if word in _ORDINALS and word != "octave"]
    if len(ordinals) > 1 or not (ordinals or octaves):
        raise OoloiError(
            f"The interval {given} needs exactly one size. Name one of: {', '.join(_ORDINALS)}."
        )
    qualities = [word for word in words if word in _QUALITIES]
    if len(qualities) > 1:
        raise OoloiError(
            f"The interval {given} has more than one quality. Keep one of perfect, major and minor."
        )
    return build_interval(
        7 * octaves + sum(map(_ORDINALS.index, ordinals)),
        qualities[0] if qualities else None,
        words.count("augmented") - words.count("diminished"),
        "down" in words,
        given,
    )
