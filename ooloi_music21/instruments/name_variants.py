"""List the ways to read a part's name: the A in "A Cl." is a key, but in "A. Cl." it is "alto"."""

from itertools import islice, product
from typing import NamedTuple

from .name_index import ALIAS, NameIndex, NameKinds, WordSet
from .name_parsing import Phrase
from .vocabulary import INITIALS, REGISTERS, SIZES


class Reading(NamedTuple):
    """One way to read a name."""

    words: WordSet
    keys: list[int]  # in fifths from C; the part starts in the first
    register: str | None = None  # "alto" or "basso"


def readings(index: NameIndex, phrase: Phrase) -> list[tuple[Reading, NameKinds]]:
    """Return each reading that matches instruments, the likeliest first, with its matches."""
    meanings = [index.meanings(word) for word in phrase.words]
    found = [
        (reading, matches)
        for reading in _all_readings(phrase, meanings)
        if (matches := index.named(reading.words, bool(reading.keys)))
    ]
    if phrase.ends_in_letter and not phrase.keys and len(phrase.initials) == 1:
        for words in _combinations(meanings):
            matches = index.named(words, has_key=False)
            # Ignoring the letter is safe only for an instrument that is not built in several keys.
            if matches and next(iter(matches)).written_interval().is_octaves:
                found.append((Reading(words, []), matches))
    if found or not phrase.words:
        return found
    if len(phrase.words) > 1:  # German writes "Ride-Becken" as well as "Ridebecken"
        for words in _combinations([index.meanings("".join(phrase.words))]):
            if matches := index.named(words, bool(phrase.possible_keys)):
                return [(Reading(words, phrase.possible_keys), matches)]
    letters = "".join([letter for letter, _ in phrase.initials] + phrase.words)
    if abbreviated := index.by_abbreviation.get(letters):
        return [(Reading(frozenset(), phrase.keys), dict.fromkeys(abbreviated, ALIAS))]
    return []


def _combinations(meanings: list[tuple[str, ...]]) -> list[WordSet]:
    """Return the ways to pick one meaning for each word."""
    return [frozenset(" ".join(each).split()) for each in islice(product(*meanings), 64)]


def _all_readings(phrase: Phrase, meanings: list[tuple[str, ...]]) -> list[Reading]:
    """Read each initial both as a key and as a word, and put the likelier first."""
    as_keys = _with_registers(phrase, meanings, phrase.possible_keys)
    if not phrase.initials:
        return as_keys
    likely_word = any(is_word for _, is_word in phrase.initials)
    if phrase.ends_in_letter or (likely_word and len(phrase.initials[0][0]) == 1):
        # A choir's "Tenor B" is not a saxophone in B flat.
        as_keys = [reading for reading in as_keys if not reading.words <= SIZES]
    initials = [INITIALS[letter] for letter, _ in phrase.initials]
    as_words = _with_registers(phrase, meanings + initials, phrase.keys)
    if len(initials) > 1:  # either of the first two may still be a key, as in "A B. Cl."
        for at, key in enumerate(phrase.possible_keys[len(phrase.keys) :][:2]):
            others = initials[:at] + initials[at + 1 :]
            as_words += _with_registers(phrase, meanings + others, [*phrase.keys, key])
    if phrase.keys or not phrase.words or likely_word:
        return as_words + as_keys
    return as_keys + as_words


def _with_registers(
    phrase: Phrase, meanings: list[tuple[str, ...]], keys: list[int]
) -> list[Reading]:
    """Read a word such as "alto" both as part of the name and as the register of a crook."""
    as_name = [Reading(words, keys) for words in _combinations(meanings) if words]
    for at, word in enumerate(phrase.words):
        if keys and word in REGISTERS:
            others = _combinations(meanings[:at] + meanings[at + 1 :])
            as_crook = [Reading(words, keys, REGISTERS[word]) for words in others if words]
            # "Horn in E♭ alto" has a high crook; "E♭ Alto Horn" is another instrument.
            follows_key = at == phrase.words_before_key == len(phrase.words) - 1 and at > 0
            return as_crook + as_name if follows_key else as_name + as_crook
    return as_name
