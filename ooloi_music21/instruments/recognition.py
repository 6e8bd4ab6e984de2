"""Which instrument a part's name means."""

from collections.abc import Iterator
from functools import reduce
from typing import NamedTuple

from ..pitch.intervals import Interval
from .evidence import Reading, by_clef, by_key, by_record, by_sound, rivals
from .index import ALIAS, Index
from .instrument import Instrument
from .names import Phrase, phrases
from .registry import library
from .vocabulary import INITIALS, REGISTERS, SIZES

_LONGEST_NAME = 200  # whatever follows is no part of an instrument's name


class Recognition(NamedTuple):
    """An instrument, and whether the name allowed others, so that it is only the usual one."""

    instrument: Instrument
    assumed: bool


class _Part(NamedTuple):
    sound: str | None
    recorded: Interval | None
    clef_sign: str | None


def recognise(
    name: str,
    *,
    sound: str | None = None,
    recorded: Interval | None = None,
    clef_sign: str | None = None,
) -> Recognition | None:
    """Return the instrument that a part's name means, or None.

    ``recorded`` is the file's own interval from sounding to written, and outranks the name. The
    MusicXML ``sound`` id and ``clef_sign`` settle what the name leaves open.

    >>> recognise("Klarinette in B 1").instrument.id
    'clarinet-bb'
    >>> recognise("Horn").assumed, recognise("Horn", recorded=Interval(6, 10)).instrument.id
    (True, 'horn-d')
    """
    index = library().index
    part = _Part((sound or "").strip() or None, recorded, clef_sign)
    pieces = phrases((name or "")[:_LONGEST_NAME])
    whole = reduce(Phrase.plus, pieces)
    results: list[list[Instrument] | None] = []
    for group in _instruments_named(pieces):
        together = _fitting(index, reduce(Phrase.plus, group), part, whole.clef)
        if together is None and len(group) > 1:  # the rest may be a remark, or another language
            results += [_fitting(index, phrase, part, whole.clef) for phrase in group]
        else:
            results.append(together)
    known = [result for result in results if result is not None]
    if not known:
        return _from_sound(index, whole, part)
    if not known[0]:
        return None
    chosen, *others = known[0]
    return Recognition(chosen, bool(others) or any(result != [chosen] for result in results))


def called(name: str) -> list[Instrument]:
    """Return the instruments that a name, with nothing to spare in it, may mean."""
    pieces = phrases(name[:_LONGEST_NAME])
    whole = reduce(Phrase.plus, pieces)
    if whole.skipped or any(phrase.joined for phrase in pieces) or len(whole.every_key) > 1:
        return []
    return _fitting(library().index, whole, _Part(None, None, None), None, strict=True) or []


def _instruments_named(pieces: tuple[Phrase, ...]) -> list[list[Phrase]]:
    """Group phrases by the instrument that they belong to: "Flute (solo) / Piccolo" has two."""
    groups: list[list[Phrase]] = []
    for phrase in pieces:
        if phrase.joined or not groups:
            groups.append([])
        groups[-1].append(phrase)
    first, last = pieces[0].words, pieces[-1].words
    if len(groups) > 1 and len(first) == 1 and len(last) == 2 and {first[0], last[0]} <= SIZES:
        shared = Phrase()  # "Alto/Tenor Sax"
        shared.words = last[1:]
        groups[0] = [pieces[0].plus(shared)]
    return groups


def _readings(index: Index, phrase: Phrase) -> Iterator[Reading]:
    """Yield the ways to read a phrase, the likeliest first."""
    meanings = [index.meanings(word) for word in phrase.words]
    as_keys = _with_registers(index, phrase, meanings, phrase.every_key)
    if not phrase.initials:
        yield from as_keys
        return
    as_words = []
    # Any one initial may still be a key: "A B. Cl."
    for kept in (None, *range(len(phrase.initials) if len(phrase.initials) > 1 else 0)):
        letters = [INITIALS[c] for at, (c, _) in enumerate(phrase.initials) if at != kept]
        keys = phrase.keys + ([] if kept is None else [phrase.every_key[len(phrase.keys) + kept]])
        as_words += _with_registers(index, phrase, meanings + letters, keys)
    if phrase.keys or not phrase.words or any(likelier for _, likelier in phrase.initials):
        yield from as_words + as_keys
    else:
        yield from as_keys + as_words


def _with_registers(
    index: Index, phrase: Phrase, meanings: list[tuple[str, ...]], keys: list[int]
) -> list[Reading]:
    plain = [Reading(words, keys, None) for words in index.choices(meanings) if words]
    for at, word in enumerate(phrase.words):
        if keys and word in REGISTERS:
            choices = index.choices(meanings[:at] + meanings[at + 1 :])
            crooked = [Reading(words, keys, REGISTERS[word]) for words in choices if words]
            # "Horn in E♭ alto" has a high crook; "E♭ Alto Horn" is another instrument.
            after_key = at == phrase.key_last == len(phrase.words) - 1 and at > 0
            return crooked + plain if after_key else plain + crooked
    return plain


def _fitting(
    index: Index, phrase: Phrase, part: _Part, clef: str | None, strict: bool = False
) -> list[Instrument] | None:
    """Return the best instrument and then its rivals.

    The list is empty where the instrument is known but not in that key, and None where the words
    mean nothing to us.
    """
    clef = phrase.clef or clef
    known = False
    options: list[list[Instrument]] = []
    for reading, named in _candidates(index, phrase):
        known = known or reading.register is None
        if found := _narrowed(index, reading, named, part, clef, phrase.vague_b, strict):
            options.append(found)
    if not options:
        return [] if known else None
    if len(options) > 1 and (phrase.initials or len(phrase.words) == 1):
        # An abbreviation such as "B. Cl." or "Tb." can be read in two ways; the file may say which.
        options.sort(key=lambda found: _against(found[0], part))
    return options[0]


def _against(instrument: Instrument, part: _Part) -> tuple[bool, bool]:
    """Tell whether the file's record, and its sound id, speak against an instrument."""
    return (
        part.recorded is not None and not by_record([instrument], part.recorded, part.clef_sign),
        part.sound is not None and part.sound != instrument.sound,
    )


def _candidates(index: Index, phrase: Phrase) -> list[tuple[Reading, dict[Instrument, int]]]:
    found = [
        (reading, named)
        for reading in _readings(index, phrase)
        if (named := index.named(reading.words, keyed=bool(reading.keys)))
    ]
    if found or not phrase.words:
        return found
    letters = "".join([letter for letter, _ in phrase.initials] + phrase.words)
    if abbreviated := index.abbreviated(letters):
        return [(Reading(frozenset(), phrase.keys, None), dict.fromkeys(abbreviated, ALIAS))]
    return []


def _narrowed(
    index: Index,
    reading: Reading,
    named: dict[Instrument, int],
    part: _Part,
    stated_clef: str | None,
    vague_b: bool,
    strict: bool,
) -> list[Instrument]:
    """Weigh the evidence, the strongest first: the record, the key, the sound and the clef."""
    sound, recorded, clef_sign = part
    pool = list(named)
    if sound and reading.words:
        kind = sound.partition(".")[0]
        # A big band's "Tenor" is a saxophone, which only its sound can tell us.
        pool = (
            [each for each in pool if (each.sound or "").partition(".")[0] == kind]
            or [
                e
                for e in index.containing(reading.words)
                if reading.words <= SIZES and e.sound == sound
            ]
            or pool
        )
    keyed = by_key(pool, reading)
    doubts: list[Instrument] = []
    if recorded is not None and (fitting := _recorded_as(index, reading, pool, keyed, part)):
        pool = fitting
    elif not keyed:
        return []
    else:
        doubts = [each for key in reading.keys[1:] for each in by_key(pool, reading.only(key))]
        if vague_b and (strict or "clarinet" in reading.words and False):
            doubts += by_key(pool, reading.only(5))
        pool = keyed
    if sound:
        pool = by_sound(pool, sound) or pool
    pool, doubted = by_clef(pool, stated_clef or clef_sign, stated=stated_clef is not None)
    chosen = pool[0]
    others = rivals(pool, named, reading, clef_known=bool(stated_clef or clef_sign))
    return list(dict.fromkeys([chosen, *others, *doubted, *doubts]))


def _recorded_as(
    index: Index, reading: Reading, pool: list[Instrument], keyed: list[Instrument], part: _Part
) -> list[Instrument]:
    """Return the instruments of this name, or else of another size, that fit the file's record."""
    assert part.recorded is not None
    for group in (keyed, pool) if reading.register is None or keyed else ():
        if fitting := by_record(group, part.recorded, part.clef_sign):
            return fitting
    if not reading.words or (reading.register and not keyed):
        return []
    if reading.words <= SIZES:
        # Any voice may be written an octave away, but none in E flat.
        wider = [] if part.recorded.is_octaves else index.containing(reading.words)
    else:
        wider = index.containing(reading.words, SIZES | {"natural"})
        if part.recorded.is_octaves and keyed and keyed[0].written_interval().is_octaves:
            wider = [each for each in wider if each.family == "woodwind" and part.recorded.steps]
    return by_record(wider, part.recorded, part.clef_sign)


def _from_sound(index: Index, name: Phrase, part: _Part) -> Recognition | None:
    """Fall back on the sound id, for a name in another language or no name at all."""
    if part.sound is None:
        return None
    pool = [each for each in index.instruments if each.sound == part.sound]
    if not pool:
        return None
    pool = by_sound(index.instruments, part.sound)
    keyed = by_key(pool, Reading(frozenset(), name.keys, None))
    if part.recorded is not None:
        keyed = by_record(keyed + pool, part.recorded, part.clef_sign) or keyed
    return Recognition(by_clef(keyed, part.clef_sign, False)[0][0], True) if keyed else None
