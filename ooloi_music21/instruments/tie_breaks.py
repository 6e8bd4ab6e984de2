"""Choose among instruments that share a name, by transposition, key, sound id and clef.

Each function keeps the candidates in order. The usual instrument of that name comes first.
"""

from functools import lru_cache

from ..pitch.intervals import Interval
from .clef_names import CLEFS_BY_NAME
from .instrument import Instrument
from .name_index import ALIAS, NameKinds, main_words
from .name_parsing import split_phrases
from .name_variants import Reading
from .vocabulary import REGISTERS


@lru_cache(maxsize=1024)
def _stated_in(name: str) -> tuple[int | None, str | None, str | None]:
    """Return the key (fifths modulo 12), register and clef sign that a library name states."""
    _, has_in, rest = name.partition(" in ")
    phrase = split_phrases(f"in {rest}" if has_in else name)[0]
    keys = phrase.possible_keys
    register = REGISTERS.get(phrase.words[-1]) if has_in and phrase.words else None
    return keys[0] % 12 if keys else None, register, phrase.clef


def by_key(candidates: list[Instrument], keys: list[int], register: str | None) -> list[Instrument]:
    """Keep the instruments built in the first key. Those whose main name says so come first."""
    if not keys:
        return candidates

    def fits(key: int | None, own_register: str | None, _clef: str | None = None) -> bool:
        return key == keys[0] % 12 and register in (None, own_register)

    by_main_name, others = [], []
    for each in candidates:
        stated = _stated_in(each.name)
        if fits(*stated):
            by_main_name.append(each)
        elif (
            (stated[0] is None and fits(-each.written_interval().fifths % 12, None))
            or any(fits(*_stated_in(alias)) for alias in each.aliases)
            or (each.family == "percussion" and each.drum_key is None)  # "Timpani in D, A"
        ):
            others.append(each)
    return by_main_name + others


def by_transposition(
    candidates: list[Instrument], recorded: Interval, clef_sign: str | None
) -> list[Instrument]:
    """Keep the instruments that transpose as the file says, however it spells the interval."""
    signs = ("G", clef_sign or "G")
    return [
        each
        for each in candidates
        if any(each.written_interval(sign).total_cents == recorded.total_cents for sign in signs)
    ]


def by_sound(candidates: list[Instrument], sound: str) -> list[Instrument]:
    """Keep the instruments whose sound id shares the most dotted parts with this one."""
    while sound:
        if found := [each for each in candidates if f"{each.sound}.".startswith(f"{sound}.")]:
            return found
        sound = sound.rpartition(".")[0]
    return []


def has_sign(clefs: tuple[str, ...], sign: str) -> bool:
    """Tell whether any of these named clefs has this MusicXML sign."""
    return any(CLEFS_BY_NAME[clef][0] == sign for clef in clefs)


def by_clef(
    candidates: list[Instrument], sign: str | None, in_name: bool
) -> tuple[list[Instrument], list[Instrument]]:
    """Return the instruments written in a clef, and any that it makes unlikely but still possible.

    A clef that is stated ``in_name`` is certain. The clef on the staff may be a concert score's.
    """
    usual = candidates[0]
    if sign == "TAB":
        return [each for each in candidates if each.family == "plucked"] or candidates, []
    fitting = [each for each in candidates if sign and has_sign(each.written_clefs, sign)]
    if in_name or not sign or usual in fitting:
        return fitting or candidates, []
    # Choosing an instrument that does not transpose is safe, since no note moves.
    non_transposing = [each for each in fitting if not each.written_interval().total_cents]
    if has_sign(usual.concert_clefs, sign):  # a bass clarinet in a concert score
        return non_transposing or candidates, []
    # Stay in the family: a baritone who sings from the treble clef is not a baritone horn.
    related = [each for each in fitting if each.family == usual.family] or non_transposing
    if related and related[0].family != usual.family:
        return related, [usual]
    return related or candidates, []


def alternatives(
    candidates: list[Instrument], kinds: NameKinds, reading: Reading, clef_known: bool
) -> list[Instrument]:
    """Return the candidates after the first that the name may mean just as well.

    A rare variant does not count if the name is complete: "Piccolo" means the one in C. But
    "Clarinet" leaves out the key of "Clarinet in B♭", so every other clarinet counts.
    """
    chosen, *others = candidates
    if not others:
        return []
    key, register, clef = _stated_in(chosen.name)
    chosen_words = main_words(chosen)
    cents = chosen.written_interval().total_cents
    name_is_incomplete = (
        (key is not None and not reading.keys)
        or (register is not None and reading.register is None)
        or (clef is not None and not clef_known)
        # Low brass "in B♭" is at concert pitch in some countries and transposed in others.
        or (chosen.family == "brass" and bool(reading.keys) and clef == "F")
        or (bool(key) and not cents and not clef_known)
    )

    def is_alternative(other: Instrument) -> bool:
        if other.family != chosen.family:
            return bool(reading.keys) or key is not None or _stated_in(other.name)[0] is None
        differs = other.written_interval().total_cents != cents
        kind = kinds.get(other, ALIAS)
        matches_as_well = kind < ALIAS or (differs and kind == kinds.get(chosen))
        words = main_words(other)
        if matches_as_well and words.isdisjoint(chosen_words) and not words < reading.words:
            return True  # the same word in another language: French "timbales" are timpani
        return reading.words < chosen_words or (name_is_incomplete and differs)

    return list(filter(is_alternative, others))
