"""The record that describes an instrument."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from types import MappingProxyType, NoneType
from typing import Any, NoReturn

from ..errors import OoloiError, quote
from ..pitch.factory import make_transposer
from ..pitch.intervals import Interval, usual_interval
from ..pitch.strings import parse

Words = tuple[str | int, ...]

CLEF_SIGNS = {
    "treble": "G",
    "bass": "F",
    "alto": "C",
    "tenor": "C",
    "soprano": "C",
    "mezzo-soprano": "C",
    "baritone": "C",
    "percussion": "percussion",
    "tab": "TAB",
}
_OCTAVES = ("-8vb", "-8va", "-15mb", "-15ma")
_CLEFS = {clef + mark: sign for clef, sign in CLEF_SIGNS.items() for mark in ("", *_OCTAVES)}


def sign_of(clef: str) -> str:
    """Return the MusicXML sign of a clef word such as ``treble-8vb``."""
    return _CLEFS[clef]


class Instrument:
    """An instrument, and how its part is written. Immutable; only three fields are required.

    >>> pipe = Instrument(id="pipe", name="Pipe", sounding_to_written=("down", "minor", "sixth"))
    >>> pipe.written_to_sounding
    ('interval', 'm6+')

    A transposition is the arguments of ``make_transposer``. An octave clef never changes the
    sound, so a tenor voice under ``treble-8vb`` has a unison.
    """

    # Not a dataclass: hundreds are built whenever a command starts, and this is quicker.
    id: str
    name: str
    sounding_to_written: Words
    written_to_sounding: Words
    bass_clef_sounding_to_written: Words | None  # old horn notation, an octave below the treble's
    aliases: tuple[str, ...]
    family: str | None
    sound: str | None  # MusicXML sound id
    program: int | None  # General MIDI, from 1
    drum_key: int | None  # General MIDI key, from 0: <midi-unpitched> is one more
    abbreviation: str | None
    names: Mapping[str, str]  # by language
    written_clefs: tuple[str, ...]  # one a staff
    concert_clefs: tuple[str, ...]
    professional_range: tuple[str, str] | None  # sounding
    amateur_range: tuple[str, str] | None

    def __init__(
        self,
        id: str,
        name: str,
        sounding_to_written: Sequence[str | int],
        written_to_sounding: Sequence[str | int] | None = None,
        *,
        bass_clef_sounding_to_written: Sequence[str | int] | None = None,
        aliases: Sequence[str] = (),
        family: str | None = None,
        sound: str | None = None,
        program: int | None = None,
        drum_key: int | None = None,
        abbreviation: str | None = None,
        names: Mapping[str, str] | None = None,
        written_clefs: Sequence[str] = (),
        concert_clefs: Sequence[str] = (),
        professional_range: Sequence[str] | None = None,
        amateur_range: Sequence[str] | None = None,
    ) -> None:
        if not isinstance(id, str) or id.split() != [id] or "=" in id:
            raise OoloiError(
                f"An instrument's id is {quote(id)}. Give a word without spaces or '=', "
                "such as 'alto-pipe-g'."
            )
        try:
            up = _words("sounding_to_written", sounding_to_written)
            written_clefs = _clefs("written_clefs", written_clefs)
            if not isinstance(aliases, (tuple, list)):
                raise OoloiError(f"aliases is {quote(aliases)}. Give a tuple of strings.")
            if not isinstance(names, (dict, NoneType, Mapping)):
                raise OoloiError(
                    f"names is {quote(names)}. Give a dict such as {{'de': 'Pfeife'}}."
                )
            names = dict(names or ())
            fields = {
                "id": id,
                "name": name,
                "sounding_to_written": up,
                "written_to_sounding": _undoing(up, written_to_sounding),
                "bass_clef_sounding_to_written": _in_bass_clef(up, bass_clef_sounding_to_written),
                "aliases": tuple(aliases),
                "family": family,
                "sound": sound,
                "program": _number("program", program, 1, 128),
                "drum_key": _number("drum_key", drum_key, 0, 127),
                "abbreviation": abbreviation,
                "names": MappingProxyType(names),
                "written_clefs": written_clefs,
                "concert_clefs": _clefs("concert_clefs", concert_clefs) or written_clefs,
                "professional_range": _range("professional_range", professional_range),
                "amateur_range": _range("amateur_range", amateur_range),
            }
            # One look at all the text is quicker than one a field, and nearly always enough.
            if not _plain_text(
                name, family, sound, abbreviation, *aliases, *names, *names.values()
            ):
                _check_text(fields)
            object.__setattr__(self, "__dict__", fields)
        except OoloiError as error:
            raise OoloiError(f"Instrument {quote(id)}: {error}") from None

    def written_interval(self, clef_sign: str = "G") -> Interval:
        """Return the interval from sounding to written, on a staff with this MusicXML clef sign."""
        if clef_sign == "F" and self.bass_clef_sounding_to_written:
            return _interval(*self.bass_clef_sounding_to_written)
        return _interval(*self.sounding_to_written)

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("An instrument is immutable. Make another with Instrument(...).")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError("An instrument is immutable. Make another with Instrument(...).")

    def __eq__(self, other: object) -> bool:
        return vars(self) == vars(other) if isinstance(other, Instrument) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.id)

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "names": dict(self.names)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        Instrument.__init__(self, **state)  # a field added later takes its default

    def __repr__(self) -> str:
        return (
            f"Instrument(id={self.id!r}, name={self.name!r}, "
            f"sounding_to_written={self.sounding_to_written!r})"
        )


@lru_cache(maxsize=512, typed=True)
def _interval(*words: str | int) -> Interval:
    move = make_transposer(*words)
    if move.steps is None:
        return usual_interval(move.semitones, move.cents)
    return Interval(move.steps, move.semitones, move.cents)


@lru_cache(maxsize=512, typed=True)
def _inverse(*words: str | int) -> Words:
    back = _interval(*words).inverse()
    lane = ("chromatic", back.semitones) if "chromatic" in words else ("interval", back.name)
    return (*lane, "cents", back.cents) if back.cents else lane


def _words(field: str, value: object) -> Words:
    if not isinstance(value, (tuple, list)):
        raise OoloiError(
            f"{field} is {quote(value)}. Give a tuple of make_transposer's arguments, such as "
            "('interval', 'M2+') or ('up', 'perfect', 'fifth')."
        )
    try:
        make_transposer(*value)
    except OoloiError as error:
        raise OoloiError(f"{field} is {quote(value)}. {error}") from None
    return tuple(value)


def _undoing(up: Words, given: object) -> Words:
    if given is None:
        return _inverse(*up)
    down = _words("written_to_sounding", given)
    left = _interval(*up).plus(_interval(*down))
    # Semitones promise only the sound; two intervals must restore the spelling too.
    if left.total_cents if "chromatic" in up + down else any(left):
        raise OoloiError(
            f"written_to_sounding is {quote(given)}, which does not undo {quote(up)}. "
            f"Give {_inverse(*up)!r}, or leave it out."
        )
    return down


def _in_bass_clef(up: Words, given: object) -> Words | None:
    if given is None:
        return None
    words = _words("bass_clef_sounding_to_written", given)
    if not _interval(*words).plus(_interval(*up).inverse()).is_octaves:
        raise OoloiError(
            f"bass_clef_sounding_to_written is {quote(given)}, but a clef changes only the "
            f"octave. Give {quote(up)} moved by whole octaves."
        )
    return words


def _plain_text(*texts: Any) -> bool:
    try:
        return all(map(str.strip, texts)) and "".join(texts).isprintable()
    except TypeError:
        return False


def _check_text(fields: dict[str, Any]) -> None:
    optional = ("family", "sound", "abbreviation")
    texts = [(field, fields[field]) for field in optional if fields[field] is not None]
    texts += [("name", fields["name"]), *(("aliases", alias) for alias in fields["aliases"])]
    texts += [("names", text) for pair in fields["names"].items() for text in pair]
    for field, text in texts:
        # Names are written into scores, and XML cannot hold control characters.
        if not (isinstance(text, str) and _plain_text(text.replace("\N{NO-BREAK SPACE}", " "))):
            raise OoloiError(f"{field} has {quote(text)}. Give one line of text.")


def _number(field: str, value: object, low: int, high: int) -> int | None:
    if value is None or (type(value) is int and low <= value <= high):
        return value
    raise OoloiError(f"{field} is {quote(value)}. Give a whole number from {low} to {high}.")


def _clefs(field: str, value: object) -> tuple[str, ...]:
    if isinstance(value, (tuple, list)):
        for clef in value:
            if not isinstance(clef, str) or clef not in _CLEFS:
                break
        else:
            return tuple(value)
    raise OoloiError(
        f"{field} is {quote(value)}. Give a tuple with a clef for each staff, from "
        f"{', '.join(CLEF_SIGNS)}; each may end in {', '.join(_OCTAVES)}."
    )


@lru_cache(maxsize=512)
def _height(pitch: str) -> int:
    return parse(pitch).height


def _range(field: str, value: object) -> tuple[str, str] | None:
    if value is None:
        return None
    if isinstance(value, (tuple, list)) and len(value) == 2:
        try:
            if _height(value[0]) <= _height(value[1]):
                return value[0], value[1]
        except (OoloiError, TypeError):
            pass
    raise OoloiError(
        f"{field} is {quote(value)}. Give the lowest and then the highest sounding pitch, "
        "such as ('D3', 'Bb6')."
    )
