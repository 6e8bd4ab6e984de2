"""Find instruments by the words of their names, in any order and any language."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property, lru_cache

from .instrument import Instrument
from .name_parsing import normalise, split_phrases
from .vocabulary import KEYS, MEANINGS, PREFIXES, SKIPPED

WordSet = frozenset[str]

# The kinds of name, from the strongest match to the weakest. An alias that states a key matches
# only a part's name that states one too.
MAIN_NAME, TRANSLATION, ALIAS, ALIAS_WITH_KEY = range(4)
NameKinds = dict[Instrument, int]  # the strongest kind of name by which each instrument matched

_IN_ENGLISH = {word: meanings[0] for word, meanings in MEANINGS.items() if len(meanings) == 1}
_IN_ENGLISH |= dict.fromkeys(SKIPPED, "")
_PLURAL_ENDINGS = (  # each with the ending of its singular
    *(("s", ""), ("n", ""), ("en", ""), ("en", "e"), ("e", ""), ("er", "")),
    *(("i", "o"), ("i", "e"), ("e", "a")),
)


def _without_key(name: str) -> str:
    if " " not in name:
        return name
    return name.partition(" in ")[0].partition(" en ")[0].partition(" (")[0]


@lru_cache(maxsize=1024)
def _english_words(name: str) -> WordSet:
    words = (word for phrase in split_phrases(name) for word in phrase.words)
    return frozenset(" ".join(_IN_ENGLISH.get(word, word) for word in words).split())


def main_words(instrument: Instrument) -> WordSet:
    """Return the words of an instrument's main name, without its key."""
    return _english_words(_without_key(instrument.name))


def _english_words_of_all(names: list[str]) -> list[WordSet]:
    """Return ``_english_words`` of each name, several times faster than one by one.

    The names are translated as one text. Only those with a key, a digit or a sign are parsed.
    """
    text = normalise("\n".join(names).replace(" à ", " ").replace(" a ", " "))
    words = text.replace("-", " ").replace("d'", "").replace("\n", " \n ").split(" ")
    unusual = {word for word in set(words) if word in KEYS or not word.isalpha()} - {"", "\n"}
    table = _IN_ENGLISH | dict.fromkeys(unusual, "?")
    lines = " ".join(map(table.get, words, words)).split("\n")
    return [
        _english_words(name) if "?" in line else frozenset(line.split())
        for name, line in zip(names, lines, strict=True)
    ]


def _singular_forms(word: str) -> Iterator[str]:
    """Yield a word and each word that it may be the plural of, also with "oe" read as "ö"."""
    for form in (word, word.replace("oe", "o").replace("ue", "u").replace("ae", "a")):
        yield form
        for ending, singular in _PLURAL_ENDINGS:
            if form.endswith(ending) and len(form) > (2 if ending == "s" else 4):
                yield form[: -len(ending)] + singular


class NameIndex:
    """The names, aliases and abbreviations of a list of instruments."""

    def __init__(self, instruments: Iterable[Instrument]) -> None:
        self.instruments = list(instruments)
        # An entry is the kind of name and the instrument's position, so the best sorts first.
        by_name: defaultdict[str, list[tuple[int, int]]] = defaultdict(list)
        for position, instrument in enumerate(self.instruments):
            by_name[_without_key(instrument.name)].append((MAIN_NAME, position))
            for name in instrument.names.values():
                if name != instrument.name:
                    by_name[_without_key(name)].append((TRANSLATION, position))
            for alias in instrument.aliases:
                name, has_key, _ = alias.partition(" in ")
                by_name[name].append((ALIAS_WITH_KEY if has_key else ALIAS, position))
        self._entries: dict[WordSet, list[tuple[int, int]]] = {}
        for words, entries in zip(_english_words_of_all([*by_name]), by_name.values(), strict=True):
            self._entries.setdefault(words, []).extend(entries)
        self._known_words: WordSet = frozenset().union(*self._entries)

    def _best_first(self, entries: Iterable[tuple[int, int]], has_key: bool) -> NameKinds:
        found: NameKinds = {}
        for kind, position in sorted(entries):
            if has_key or kind != ALIAS_WITH_KEY:
                found.setdefault(self.instruments[position], kind)
        return found

    @cached_property
    def by_abbreviation(self) -> dict[str, list[Instrument]]:
        """The instruments by the letters of their abbreviation, without its key."""
        found: dict[str, list[Instrument]] = {}
        for instrument in self.instruments:
            if instrument.abbreviation:
                text = _without_key(instrument.abbreviation).lower()
                words = text.replace("d'", " ").replace(".", " ").replace("-", " ").split()
                letters = normalise(" ".join(word for word in words if word not in SKIPPED))
                found.setdefault(letters.replace(" ", ""), []).append(instrument)
        return found

    def with_exact_name(self, name: str) -> Instrument | None:
        """Return the first instrument that has exactly this name or alias."""
        for each in self.instruments:
            if name == each.name or name in each.aliases or name in each.names.values():
                return each
        return None

    def meanings(self, word: str) -> tuple[str, ...]:
        """Return what a word may stand for, the likeliest first, or nothing if it is unknown."""
        for form in _singular_forms(word):
            if form in self._known_words:
                return (*MEANINGS.get(form, ()), form)
            if form in MEANINGS:
                return MEANINGS[form]
        for prefix in PREFIXES:
            rest = word.removeprefix(prefix)
            if rest != word and len(rest) > 1 and (meanings := self.meanings(rest)):
                first = "" if prefix in ("wald", "ventil") else _IN_ENGLISH.get(prefix, prefix)
                return tuple(f"{first} {meaning}" for meaning in meanings)
        return ()

    def named(self, words: WordSet, has_key: bool) -> NameKinds:
        """Return the instruments with a name of exactly these words, the best match first."""
        return self._best_first(self._entries.get(words, ()), has_key)

    def containing(self, words: WordSet, allowed: WordSet | None = None) -> list[Instrument]:
        """Return the instruments with a name of these words and more, all from ``allowed``."""
        entries = [
            entry
            for longer in self._entries
            if words < longer and (allowed is None or longer - words <= allowed)
            for entry in self._entries[longer]
        ]
        return list(self._best_first(entries, has_key=False))
