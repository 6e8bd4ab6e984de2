"""Choosing among instruments that share a name: by record, key, sound and clef.

Each function keeps the order that it is given, in which the usual instrument is first.
"""

from functools import lru_cache

from ..pitch.intervals import Interval
from .instrument import Instrument, sign_of
from .name_index import ALIAS, words_of
from .name_variants import Reading
from .names import phrases
from .vocabulary import REGISTERS


@lru_cache(maxsize=1024)
def _marks(name: str) -> tuple[int | None, str | None, str | None]:
    """Return the key (of twelve), the register and the clef that one of our own names states."""
    _, found, tail = name.partition(" in ")
    return _read_marks(f"in {tail}" if found else name)


@lru_cache(maxsize=1024)
def _read_marks(text: str) -> tuple[int | None, str | None, str | None]:
    phrase = phrases(text)[0]
    keys = phrase.every_key
    register = REGISTERS.get(phrase.words[-1]) if text.startswith("in ") and phrase.words else None
    return keys[0] % 12 if keys else None, register, phrase.clef


def by_key(pool: list[Instrument], reading: Reading) -> list[Instrument]:
    """Keep the instruments built in the reading's key; first those whose own name says so."""
    if not reading.keys:
        return pool
    wanted = reading.keys[0] % 12

    def fits(key: int | None, register: str | None, _clef: str | None = None) -> bool:
        return key == wanted and reading.register in (None, register)

    stating, others = [], []
    for each in pool:
        marks = _marks(each.name)
        if fits(*marks):
            stating.append(each)
        elif (
            (marks[0] is None and fits(-each.written_interval().fifths % 12, None))
            or any(fits(*_marks(alias)) for alias in each.aliases)
            or (each.family == "percussion" and each.drum_key is None)  # "Timpani in D, A"
        ):
            others.append(each)
    return stating + others


def by_record(
    pool: list[Instrument], recorded: Interval, clef_sign: str | None
) -> list[Instrument]:
    """Keep the instruments that transpose as the file says, however it spells the interval."""
    signs = ("G", clef_sign or "G")
    return [
        each
        for each in pool
        if any(each.written_interval(sign).total_cents == recorded.total_cents for sign in signs)
    ]


def by_sound(pool: list[Instrument], sound: str) -> list[Instrument]:
    """Keep the instruments nearest to a sound id, in the tree that its dots describe."""
    while sound:
        if found := [each for each in pool if f"{each.sound}.".startswith(f"{sound}.")]:
            return found
        sound = sound.rpartition(".")[0]
    return []


def reads(clefs: tuple[str, ...], sign: str) -> bool:
    return any(sign_of(clef) == sign for clef in clefs)


def by_clef(
    pool: list[Instrument], sign: str | None, stated: bool
) -> tuple[list[Instrument], list[Instrument]]:
    """Keep the instruments written in a clef; also return any that it only made less likely.

    A clef ``stated`` in the name is the part's. The staff's own may be a concert score's.
    """
    usual = pool[0]
    if sign == "TAB":
        return [each for each in pool if each.family == "plucked"] or pool, []
    fitting = [each for each in pool if sign and reads(each.written_clefs, sign)]
    if stated or not sign or usual in fitting:
        return fitting or pool, []
    # Changing to an instrument that does not transpose can put no note wrong.
    harmless = [each for each in fitting if not each.written_interval().total_cents]
    if reads(usual.concert_clefs, sign):  # a bass clarinet in a concert score
        return harmless or pool, []
    # A baritone who sings from the treble clef is no horn.
    related = [each for each in fitting if each.family == usual.family] or harmless
    if related and related[0].family != usual.family:
        return related, [usual]
    return related or pool, []


def rivals(
    pool: list[Instrument], claims: dict[Instrument, int], reading: Reading, clef_known: bool
) -> list[Instrument]:
    """Return the instruments after the first that the name may mean just as well.

    A rare variant is no rival of a plain name: "Piccolo" means the one in C. But "Clarinet" says
    less than "Clarinet in B♭" does, so every other clarinet is a rival.
    """
    chosen, *others = pool
    if not others:
        return []
    key, register, clef = _marks(chosen.name)
    own_words = words_of(chosen)
    height = chosen.written_interval().total_cents
    says_less = (
        (key is not None and not reading.keys)
        or (register is not None and reading.register is None)
        or (clef is not None and not clef_known)
        # Low brass "in B♭" is at concert pitch in some countries and transposed in others.
        or (chosen.family == "brass" and bool(reading.keys) and clef == "F")
        or (bool(key) and not height and not clef_known)
    )

    def is_rival(other: Instrument) -> bool:
        if other.family != chosen.family:
            return bool(reading.keys) or key is not None or _marks(other.name)[0] is None
        differs = other.written_interval().total_cents != height
        claim = claims.get(other, ALIAS)
        equal_claim = claim < ALIAS or (differs and claim == claims.get(chosen))
        words = words_of(other)
        if equal_claim and words.isdisjoint(own_words) and not words < reading.words:
            return True  # a false friend: French "timbales" are timpani
        return reading.words < own_words or (says_less and differs)

    return list(filter(is_rival, others))
