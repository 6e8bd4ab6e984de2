"""The ways to understand a phrase: "A Cl." has a key, and "A. Cl." an abbreviation."""

from typing import NamedTuple

from .instrument import Instrument
from .name_index import ALIAS, Index, Words
from .names import Phrase
from .vocabulary import INITIALS, REGISTERS, SIZES


class Reading(NamedTuple):
    """One way to understand a name."""

    words: Words
    keys: list[int]  # fifths from C; the part starts in the first
    register: str | None  # "alto" or "basso"

    def only(self, key: int) -> "Reading":
        return Reading(self.words, [key], self.register)


def readings(index: Index, phrase: Phrase) -> list[tuple[Reading, dict[Instrument, int]]]:
    """Return each reading that names instruments, the likeliest first, with their claims."""
    found = [
        (reading, named)
        for reading in _possible(index, phrase)
        if (named := index.named(reading.words, keyed=bool(reading.keys)))
    ]
    if phrase.lettered and not phrase.keys and len(phrase.initials) == 1:
        for words in index.choices([index.meanings(word) for word in phrase.words]):
            named = index.named(words, keyed=False)
            # Dropping the letter is safe only for an instrument that is not built in keys.
            if named and next(iter(named)).written_interval().is_octaves:
                found.append((Reading(words, [], None), named))
    if found or not phrase.words:
        return found
    # German writes "Ride-Becken" as well as "Ridebecken".
    for words in index.choices([index.meanings("".join(phrase.words))]):
        named = index.named(words, keyed=bool(phrase.every_key))
        if named and len(phrase.words) > 1:
            return [(Reading(words, phrase.every_key, None), named)]
    letters = "".join([letter for letter, _ in phrase.initials] + phrase.words)
    if abbreviated := index.abbreviated(letters):
        return [(Reading(frozenset(), phrase.keys, None), dict.fromkeys(abbreviated, ALIAS))]
    return []


def _possible(index: Index, phrase: Phrase) -> list[Reading]:
    meanings = [index.meanings(word) for word in phrase.words]
    as_keys = _with_registers(index, phrase, meanings, phrase.every_key)
    if not phrase.initials:
        return as_keys
    is_word = any(likelier for _, likelier in phrase.initials)
    if phrase.lettered or (is_word and len(phrase.initials[0][0]) == 1):
        # A choir's "Tenor B" is no saxophone in B flat.
        as_keys = [reading for reading in as_keys if not reading.words <= SIZES]
    as_words = []
    # Of two initials, either may still be a key: "A B. Cl."
    for kept in (None, *range(2 if len(phrase.initials) > 1 else 0)):
        letters = [INITIALS[c] for at, (c, _) in enumerate(phrase.initials) if at != kept]
        keys = phrase.keys + ([] if kept is None else [phrase.every_key[len(phrase.keys) + kept]])
        as_words += _with_registers(index, phrase, meanings + letters, keys)
    if phrase.keys or not phrase.words or is_word:
        return as_words + as_keys
    return as_keys + as_words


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
