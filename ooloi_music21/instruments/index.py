"""Finding the instruments whose names are made of given words, in any order or language."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import islice, product

from .instrument import Instrument
from .names import fold, phrases
from .vocabulary import KEYS, MEANINGS, PREFIXES, SKIPPED

Words = frozenset[str]

# How an instrument comes by a name. The lower is the better claim.
ENGLISH, TRANSLATED, ALIAS, ONLY_WITH_KEY = range(4)

_PLAIN = {word: meanings[0] for word, meanings in MEANINGS.items() if len(meanings) == 1}
_NEEDS_READING = frozenset(KEYS) | SKIPPED
_PLURALS = (
    *(("s", ""), ("n", ""), ("en", ""), ("en", "e"), ("e", ""), ("er", "")),
    *(("i", "o"), ("i", "e"), ("e", "a")),
)


def _plain(words: Iterable[str]) -> Words:
    return frozenset(" ".join([_PLAIN.get(word, word) for word in words]).split())


def _without_key(name: str) -> str:
    return name.partition(" in ")[0].partition(" en ")[0].partition(" (")[0]


class Index:
    """The words of every name and alias of some instruments."""

    def __init__(self, instruments: Iterable[Instrument]) -> None:
        self.instruments = list(instruments)
        claims: dict[str, list[tuple[int, int]]] = {}
        for place, instrument in enumerate(self.instruments):
            claims.setdefault(instrument.name, []).append((ENGLISH, place))
            for name in instrument.names.values():
                claims.setdefault(name, []).append((TRANSLATED, place))
            for name in instrument.aliases:
                rank = ONLY_WITH_KEY if " in " in name else ALIAS
                claims.setdefault(name, []).append((rank, place))
        self._claims = self._by_words(claims)
        self._known = frozenset().union(*self._claims)

    @staticmethod
    def _by_words(claims: dict[str, list[tuple[int, int]]]) -> dict[Words, list[tuple[int, int]]]:
        by_stem: dict[str, list[tuple[int, int]]] = {}
        for name, claim in claims.items():
            by_stem.setdefault(_without_key(name), []).extend(claim)
        # Folding all names as one text, and reading only odd ones in full, is several times faster.
        folded = fold("\n".join(by_stem)).replace("-", " ").replace("d'", "").split("\n")
        found: dict[Words, list[tuple[int, int]]] = {}
        for (name, claim), text in zip(by_stem.items(), folded, strict=True):
            words = text.split()
            if not (_NEEDS_READING.isdisjoint(words) and "".join(words).isalpha()):
                parts = phrases(name)
                words = [word for phrase in parts for word in phrase.words]
                if any(phrase.keys or phrase.initials for phrase in parts):
                    claim = [(ONLY_WITH_KEY, place) for _, place in claim]
            found.setdefault(_plain(words), []).extend(claim)
        return found

    @cached_property
    def _abbreviations(self) -> dict[str, list[Instrument]]:
        found: dict[str, list[Instrument]] = {}
        for instrument in self.instruments:
            if instrument.abbreviation:
                text = _without_key(instrument.abbreviation).lower()
                words = text.replace("d'", " ").replace(".", " ").replace("-", " ").split()
                letters = fold(" ".join(word for word in words if word not in SKIPPED))
                found.setdefault(letters.replace(" ", ""), []).append(instrument)
        return found

    def abbreviated(self, letters: str) -> list[Instrument]:
        """Return the instruments whose own abbreviation has just these letters."""
        return self._abbreviations.get(letters, [])

    def meanings(self, word: str) -> tuple[str, ...]:
        """Return what a word may stand for, the likeliest first; nothing if it is unknown."""
        for form in self._forms(word):
            if form in MEANINGS:
                return (*MEANINGS[form], form) if form in self._known else MEANINGS[form]
            if form in self._known:
                return (form,)
        for prefix in PREFIXES:
            rest = word.removeprefix(prefix)
            if rest != word and len(rest) > 1 and (meanings := self.meanings(rest)):
                first = "" if prefix in ("solo", "wald", "ventil") else _PLAIN.get(prefix, prefix)
                return tuple(f"{first} {meaning}" for meaning in meanings)
        return ()

    @staticmethod
    def _forms(word: str) -> Iterator[str]:
        """Yield a word, and what it may be the plural of, also with "oe" read as "ö"."""
        for form in (word, word.replace("oe", "o").replace("ue", "u").replace("ae", "a")):
            yield form
            for ending, singular in _PLURALS:
                if form.endswith(ending) and len(form) > (2 if ending == "s" else 4):
                    yield form[: -len(ending)] + singular

    @staticmethod
    def choices(meanings: list[tuple[str, ...]]) -> list[Words]:
        """Return the ways to take one meaning of each word."""
        return [frozenset(" ".join(each).split()) for each in islice(product(*meanings), 64)]

    def named(self, words: Words, keyed: bool) -> dict[Instrument, int]:
        """Return the instruments with a name of just these words, best claim first."""
        found: dict[Instrument, int] = {}
        for rank, place in sorted(self._claims.get(words, ())):
            if keyed or rank != ONLY_WITH_KEY:
                found.setdefault(self.instruments[place], rank)
        return found

    def containing(self, words: Words, extra: Words | None = None) -> list[Instrument]:
        """Return the instruments with a name of these words and more, taken from ``extra``."""
        claims = [
            claim
            for longer, each in self._claims.items()
            if words < longer and (extra is None or longer - words <= extra)
            for claim in each
            if claim[0] != ONLY_WITH_KEY
        ]
        return list(dict.fromkeys(self.instruments[place] for _, place in sorted(claims)))


def words_of(instrument: Instrument) -> Words:
    """Return the words of an instrument's own name, without its key."""
    return _plain(
        word for phrase in phrases(_without_key(instrument.name)) for word in phrase.words
    )
