"""Work out which instrument a part's name means."""

from functools import reduce
from typing import NamedTuple

from ..pitch.intervals import Interval
from .instrument import Instrument
from .name_index import NameIndex, NameKinds
from .name_parsing import Phrase, split_phrases
from .name_variants import Reading, readings
from .tie_breaks import alternatives, by_clef, by_key, by_sound, by_transposition, has_sign
from .vocabulary import ENGLISH_ONLY, KEYS, SIZES

_MAX_NAME_LENGTH = 200  # any further characters are ignored


class Recognition(NamedTuple):
    """A part's instrument. It is ``assumed`` if the name fits other instruments too."""

    instrument: Instrument
    assumed: bool


class Evidence(NamedTuple):
    """What is known about a part besides the words of its name."""

    sound: str | None = None  # the MusicXML sound id
    recorded: Interval | None = None  # the file's transposition, from sounding to written
    clef_sign: str | None = None
    clef_in_name: str | None = None  # as in "Baritone (T.C.)"


def match_name(index: NameIndex, name: str, evidence: Evidence) -> Recognition | None:
    """Return the instrument in the index that a part's name means, or None."""
    phrases = split_phrases(name[:_MAX_NAME_LENGTH])
    whole = reduce(Phrase.plus, phrases)
    evidence = evidence._replace(clef_in_name=whole.clef)
    results: list[list[Instrument] | None] = []
    for group in _group_by_instrument(phrases):
        together = _match_phrase(index, reduce(Phrase.plus, group), evidence)
        if together is None and len(group) > 1:
            # Some phrases may be remarks, or in another language. Their keys still count.
            keys = [key for each in group if not readings(index, each) for key in each.keys]
            keyed = (each.plus(Phrase(keys=keys)) for each in group)
            results += [_match_phrase(index, each, evidence) for each in keyed]
        else:
            results.append(together)
    known = [result for result in results if result is not None]
    if (len(results) > 1 or not any(known)) and (exact := index.with_exact_name(name.strip())):
        return Recognition(exact, False)  # a plugin's name, in a form that we cannot parse
    if not known:
        return _match_sound(index, whole.keys, evidence)
    if not known[0]:
        return None
    chosen = known[0][0]
    letter_unexplained = whole.ends_in_letter and evidence.recorded is None
    return Recognition(chosen, letter_unexplained or any(each != [chosen] for each in results))


def instruments_called(index: NameIndex, name: str) -> list[Instrument]:
    """Return the instruments that a name may mean, if it has no number, remark or doubling."""
    phrases = split_phrases(name[:_MAX_NAME_LENGTH])
    whole = reduce(Phrase.plus, phrases, Phrase())
    whole.ends_in_letter = False  # the letter in "oboe-d" is a key
    if whole.has_extras or any(each.is_doubling for each in phrases) or whole.possible_keys[1:]:
        return []
    return _match_phrase(index, whole, Evidence()) or []


def _group_by_instrument(phrases: tuple[Phrase, ...]) -> list[list[Phrase]]:
    """Group the phrases that describe one instrument: "Flute (solo) / Piccolo" has two groups."""
    groups: list[list[Phrase]] = []
    for phrase in phrases:
        if phrase.is_doubling or not groups:
            groups.append([])
        groups[-1].append(phrase)
    first, last = phrases[0].words, phrases[-1].words
    if len(groups) > 1 and len(first) == 1 and len(last) == 2 and {first[0], last[0]} <= SIZES:
        groups[0] = [phrases[0].plus(Phrase(words=last[1:]))]  # "Alto/Tenor Sax" shares "Sax"
    return groups


def _match_phrase(index: NameIndex, phrase: Phrase, evidence: Evidence) -> list[Instrument] | None:
    """Return the best instrument, followed by any that fit as well.

    Return an empty list for a known instrument in an unknown key, and None for unknown words.
    """
    evidence = evidence._replace(clef_in_name=phrase.clef or evidence.clef_in_name)
    possible = readings(index, phrase)
    options = []
    for reading, matches in possible:
        if phrase.has_bare_b and len(reading.keys) == 1 and ENGLISH_ONLY & set(phrase.words):
            reading = reading._replace(keys=[*reading.keys, KEYS["h"]])  # B natural
        if found := _narrow_down(index, reading, matches, evidence):
            options.append((reading, found))
    if not options:
        return [] if any(reading.register is None for reading, _ in possible) else None
    if len(options) == 1 or not (phrase.initials or len(phrase.words) == 1):
        return options[0][1]

    # An abbreviation such as "B. Sax." or "E Hn" has several meanings; the file may say which.
    fewest = min(_conflicts(found[0], evidence) for _, found in options)
    options = [option for option in options if _conflicts(option[1][0], evidence) == fewest]
    same_keys = [found for reading, found in options if reading.keys == options[0][0].keys]
    if phrase.initials:
        same_keys.sort(key=lambda found: index.instruments.index(found[0]))
    best = same_keys[0]
    others = [found for _, found in options] if phrase.has_ambiguous_initial else same_keys
    interval = best[0].written_interval()
    return best + [found[0] for found in others if found[0].written_interval() != interval]


def _conflicts(instrument: Instrument, evidence: Evidence) -> tuple[bool, bool, bool]:
    """Tell whether the file's transposition, sound id and clef each contradict an instrument."""
    sound, recorded, clef_sign, _ = evidence
    return (
        recorded is not None and not by_transposition([instrument], recorded, clef_sign),
        sound is not None and sound != instrument.sound,
        # Without a transposition the staff may be a concert score's, whose clef proves nothing.
        recorded is not None and not has_sign(instrument.written_clefs, clef_sign or "G"),
    )


def _narrow_down(
    index: NameIndex, reading: Reading, matches: NameKinds, evidence: Evidence
) -> list[Instrument]:
    """Filter a reading's matches by transposition, key, sound id and clef, in that order."""
    sound = evidence.sound
    named = _same_sound_family(index, reading, list(matches), sound) if sound else list(matches)
    in_key = by_key(named, reading.keys, reading.register)
    in_later_keys = []
    candidates = _fitting_transposition(index, reading, named, in_key, evidence)
    if not candidates:
        if not in_key:
            return []
        candidates = in_key
        for key in reading.keys[1:]:
            found = by_key(named, [key], reading.register)
            in_later_keys += [each for each in found if each not in in_key]
    if sound:
        candidates = by_sound(candidates, sound) or candidates
    clef = evidence.clef_in_name or evidence.clef_sign
    candidates, unlikely = by_clef(candidates, clef, in_name=evidence.clef_in_name is not None)
    others = alternatives(candidates, matches, reading, clef_known=clef is not None)
    return list(dict.fromkeys([candidates[0], *others, *unlikely, *in_later_keys]))


def _same_sound_family(
    index: NameIndex, reading: Reading, named: list[Instrument], sound: str
) -> list[Instrument]:
    """Keep the instruments in the sound id's family, so that a sung "Baritone" is not a horn."""
    if reading.words and reading.words <= SIZES and all(each.sound != sound for each in named):
        # A big band's "Tenor" is a saxophone, and only the sound id shows that.
        longer_names = [each for each in index.containing(reading.words) if each.sound == sound]
        if longer_names:
            return longer_names
    family = f"{sound.partition('.')[0]}."
    return [each for each in named if (each.sound or "").startswith(family)] or named


def _fitting_transposition(
    index: NameIndex,
    reading: Reading,
    named: list[Instrument],
    in_key: list[Instrument],
    evidence: Evidence,
) -> list[Instrument]:
    """Return the instruments of this name, or else of another size, that transpose as recorded."""
    _, recorded, sign, _ = evidence
    if recorded is None or (reading.register and not in_key):
        return []
    fitting = by_transposition(in_key, recorded, sign) or by_transposition(named, recorded, sign)
    if fitting or not reading.words:
        return fitting
    related = list(index.named(reading.words, has_key=True))
    related += index.containing(reading.words, SIZES | {"natural"})
    if recorded.is_octaves and named[0].written_interval().is_octaves:
        # Voices and strings are written in either octave, and some files leave the octave out.
        if not recorded.total_cents or named[0].family != "woodwind":
            return []
        related = [each for each in related if each.family == "woodwind"]
    return by_transposition(related, recorded, sign)


def _match_sound(index: NameIndex, keys: list[int], evidence: Evidence) -> Recognition | None:
    """Fall back on the sound id, for a part with no name or with a name in an unknown language."""
    sound, recorded, clef_sign, _ = evidence
    if sound is None or all(each.sound != sound for each in index.instruments):
        return None
    with_sound = by_sound(index.instruments, sound)
    found = by_key(with_sound, keys, None)
    if recorded is not None:
        found = by_transposition(found + with_sound, recorded, clef_sign) or found
    return Recognition(by_clef(found, clef_sign, in_name=False)[0][0], True) if found else None
