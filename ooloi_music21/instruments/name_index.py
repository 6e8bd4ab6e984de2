"""Finding the instruments whose names are made of given words, in any order or language."""

from collections import defaultdict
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
_PLAIN |= dict.fromkeys(SKIPPED, "")
_CHANGED = frozenset(_PLAIN)
_KEY_WORDS = frozenset(KEYS)
_PLURALS = (
    *(("s", ""), ("n", ""), ("en", ""), ("en", "e"), ("e", ""), ("er", "")),
    *(("i", "o"), ("i", "e"), ("e", "a")),
)


def _plain(words: list[str]) -> Words:
    return frozenset(" ".join(map(_PLAIN.get, words, words)).split())


def _without_key(name: str) -> str:
    if " " not in name:
        return name
    return name.partition(" in ")[0].partition(" en ")[0].partition(" (")[0]


class Index:
    """The words of every name and alias of some instruments."""

    def __init__(self, instruments: Iterable[Instrument]) -> None:
        self.instruments = list(instruments)
        # A claim is rank * len(instruments) + place: plain numbers sort well and cost least.
        count = len(self.instruments)
        by_stem: defaultdict[str, list[int]] = defaultdict(list)
        for place, instrument in enumerate(self.instruments):
            by_stem[_without_key(instrument.name)].append(ENGLISH * count + place)
            for name in instrument.names.values():
                if name != instrument.name:
                    by_stem[_without_key(name)].append(TRANSLATED * count + place)
            for name in instrument.aliases:
                stem, keyed, _ = name.partition(" in ")
                by_stem[stem].append((ONLY_WITH_KEY if keyed else ALIAS) * count + place)

        # Folding all names as one text, and reading only odd ones in full, is several times faster.
        text = fold("\n".join(by_stem).replace(" à ", " ").replace(" a ", " "))
        folded = text.replace("-", " ").replace("d'", "").split("\n")
        self._claims: dict[Words, list[int]] = {}
        for (name, claims), line in zip(by_stem.items(), folded, strict=True):
            words = line.split()
            if not (_KEY_WORDS.isdisjoint(words) and "".join(words).isalpha()):
                words = [word for phrase in phrases(name) for word in phrase.words]
            plain = frozenset(words) if _CHANGED.isdisjoint(words) else _plain(words)
            if self._claims.setdefault(plain, claims) is not claims:
                self._claims[plain] += claims
        self._known: Words = frozenset().union(*self._claims)

    def _ranked(self, claims: Iterable[int], keyed: bool) -> dict[Instrument, int]:
        found: dict[Instrument, int] = {}
        for claim in sorted(claims):
            rank, place = divmod(claim, len(self.instruments))
            if keyed or rank != ONLY_WITH_KEY:
                found.setdefault(self.instruments[place], rank)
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

    def spelt(self, name: str) -> Instrument | None:
        """Return the first instrument that has just this name or alias."""
        name = name.strip()
        for each in self.instruments:
            if name == each.name or name in each.aliases or name in each.names.values():
                return each
        return None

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
        return self._ranked(self._claims.get(words, ()), keyed)

    def containing(self, words: Words, extra: Words | None = None) -> list[Instrument]:
        """Return the instruments with a name of these words and more, taken from ``extra``."""
        claims = [
            claim
            for longer, each in self._claims.items()
            if words < longer and (extra is None or longer - words <= extra)
            for claim in each
        ]
        return list(self._ranked(claims, keyed=False))


def words_of(instrument: Instrument) -> Words:
    """Return the words of an instrument's own name, without its key."""
    parts = phrases(_without_key(instrument.name))
    return _plain([word for phrase in parts for word in phrase.words])
