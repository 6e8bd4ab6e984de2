"""Which instrument a part's name means."""

from functools import reduce
from typing import NamedTuple

from ..pitch.intervals import Interval
from .instrument import Instrument
from .name_index import Index
from .name_variants import Reading, readings
from .names import Phrase, phrases
from .tie_breaks import by_clef, by_key, by_record, by_sound, reads, rivals
from .vocabulary import ENGLISH_ONLY, SIZES

_B_NATURAL = 5
_LONGEST_NAME = 200  # whatever follows is no part of an instrument's name


class Recognition(NamedTuple):
    """An instrument, and whether the name allowed others, so that it is only the usual one."""

    instrument: Instrument
    assumed: bool


class _Part(NamedTuple):
    """What is known of a part besides the words of its name."""

    sound: str | None = None
    recorded: Interval | None = None
    clef_sign: str | None = None
    stated_clef: str | None = None  # "(T.C.)" in the name


def match_name(
    index: Index,
    name: str,
    *,
    sound: str | None = None,
    recorded: Interval | None = None,
    clef_sign: str | None = None,
) -> Recognition | None:
    """Return the instrument that a part's name means, or None.

    ``recorded`` is the file's own interval from sounding to written, and outranks the name. The
    MusicXML ``sound`` id and ``clef_sign`` settle what the name leaves open.
    """
    pieces = phrases((name or "")[:_LONGEST_NAME])
    whole = reduce(Phrase.plus, pieces)
    part = _Part((sound or "").strip() or None, recorded, clef_sign or None, whole.clef)
    results: list[list[Instrument] | None] = []
    for group in _instruments_named(pieces):
        together = _fitting(index, reduce(Phrase.plus, group), part)
        if together is None and len(group) > 1:  # the rest may be a remark, or another language
            keys = Phrase()  # a key stands, even among words that we do not know
            keys.keys = [key for each in group if not readings(index, each) for key in each.keys]
            results += [_fitting(index, phrase.plus(keys), part) for phrase in group]
        else:
            results.append(together)
    known = [result for result in results if result is not None]
    if (len(results) > 1 or not any(known)) and (exact := index.spelt(name or "")):
        return Recognition(exact, False)  # a plugin's name, in a form that we cannot take apart
    if not known:
        return _from_sound(index, whole, part)
    if not known[0]:
        return None
    chosen = known[0][0]
    doubt = any(result != [chosen] for result in results) or (whole.lettered and recorded is None)
    return Recognition(chosen, doubt)


def called(index: Index, name: str) -> list[Instrument]:
    """Return the instruments that a name, with nothing to spare in it, may mean."""
    pieces = phrases(name[:_LONGEST_NAME])
    whole = reduce(Phrase.plus, pieces, Phrase())
    whole.lettered = False  # the letter in "oboe-d" is a key
    if whole.skipped or any(phrase.joined for phrase in pieces) or len(whole.every_key) > 1:
        return []
    return _fitting(index, whole, _Part()) or []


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


def _fitting(index: Index, phrase: Phrase, part: _Part) -> list[Instrument] | None:
    """Return the best instrument and then its rivals.

    The list is empty where the instrument is known but not in that key, and None where the words
    mean nothing to us.
    """
    part = part._replace(stated_clef=phrase.clef or part.stated_clef)
    possible = readings(index, phrase)
    options = []
    for reading, named in possible:
        if phrase.vague_b and len(reading.keys) == 1 and not ENGLISH_ONLY.isdisjoint(phrase.words):
            reading = reading._replace(keys=[*reading.keys, _B_NATURAL])
        if found := _narrowed(index, reading, named, part):
            options.append((reading, found))
    if not options:
        return [] if any(reading.register is None for reading, _ in possible) else None
    if len(options) == 1 or not (phrase.initials or len(phrase.words) == 1):
        return options[0][1]

    # An abbreviation such as "B. Sax." or "E Hn" has several meanings; the file may say which.
    least = min(_against(found[0], part) for _, found in options)
    options = [option for option in options if _against(option[1][0], part) == least]
    alike = [found for reading, found in options if reading.keys == options[0][0].keys]
    if phrase.initials:
        alike.sort(key=lambda found: index.instruments.index(found[0]))
    best = alike[0]
    others = [found for _, found in options] if phrase.toss_up else alike
    interval = best[0].written_interval()
    return best + [found[0] for found in others if found[0].written_interval() != interval]


def _against(instrument: Instrument, part: _Part) -> tuple[bool, bool, bool]:
    """Tell whether the file's record, sound id and clef each speak against an instrument."""
    return (
        part.recorded is not None and not by_record([instrument], part.recorded, part.clef_sign),
        part.sound is not None and part.sound != instrument.sound,
        # Without a record the staff may be a concert score's, whose clef proves nothing.
        part.recorded is not None and not reads(instrument.written_clefs, part.clef_sign or "G"),
    )


def _narrowed(
    index: Index, reading: Reading, named: dict[Instrument, int], part: _Part
) -> list[Instrument]:
    """Weigh the evidence, the strongest first: the record, the key, the sound and the clef."""
    pool = _of_kind(index, reading, list(named), part.sound) if part.sound else list(named)
    keyed = by_key(pool, reading)
    doubts: list[Instrument] = []
    if part.recorded is not None and (
        fitting := _recorded_as(index, reading, pool, keyed, part.recorded, part.clef_sign)
    ):
        pool = fitting
    elif not keyed:
        return []
    else:
        later = [each for key in reading.keys[1:] for each in by_key(pool, reading.only(key))]
        doubts = [each for each in later if each not in keyed]
        pool = keyed
    if part.sound:
        pool = by_sound(pool, part.sound) or pool
    clef = part.stated_clef or part.clef_sign
    pool, doubted = by_clef(pool, clef, stated=part.stated_clef is not None)
    others = rivals(pool, named, reading, clef_known=clef is not None)
    return list(dict.fromkeys([pool[0], *others, *doubted, *doubts]))


def _of_kind(
    index: Index, reading: Reading, pool: list[Instrument], sound: str
) -> list[Instrument]:
    """Keep the instruments of the sound's kind, so that a sung "Baritone" is never a horn."""
    if reading.words and reading.words <= SIZES and all(each.sound != sound for each in pool):
        # A big band's "Tenor" is a saxophone, which only its sound can tell us.
        wider = [each for each in index.containing(reading.words) if each.sound == sound]
        if wider:
            return wider
    kind = f"{sound.partition('.')[0]}."
    return [each for each in pool if (each.sound or "").startswith(kind)] or pool


def _recorded_as(
    index: Index,
    reading: Reading,
    pool: list[Instrument],
    keyed: list[Instrument],
    recorded: Interval,
    clef_sign: str | None,
) -> list[Instrument]:
    """Return the instruments of this name, or else of another size, that fit the file's record."""
    if reading.register and not keyed:
        return []
    if fitting := by_record(keyed, recorded, clef_sign) or by_record(pool, recorded, clef_sign):
        return fitting
    if not reading.words:
        return []
    wider = list(index.named(reading.words, keyed=True))
    wider += index.containing(reading.words, SIZES | {"natural"})
    if recorded.is_octaves and pool[0].written_interval().is_octaves:
        # Voices and strings are written in either octave, and some files leave the octave out.
        wider = [each for each in wider if each.family == pool[0].family == "woodwind"]
        wider = wider if recorded.total_cents else []
    return by_record(wider, recorded, clef_sign)


def _from_sound(index: Index, name: Phrase, part: _Part) -> Recognition | None:
    """Fall back on the sound id, for a name in another language or no name at all."""
    if part.sound is None or all(each.sound != part.sound for each in index.instruments):
        return None
    pool = by_sound(index.instruments, part.sound)
    keyed = by_key(pool, Reading(frozenset(), name.keys, None))
    if part.recorded is not None:
        keyed = by_record(keyed + pool, part.recorded, part.clef_sign) or keyed
    return Recognition(by_clef(keyed, part.clef_sign, False)[0][0], True) if keyed else None
