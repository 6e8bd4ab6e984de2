"""Warning about words that name a pitch, since free text cannot be transposed safely."""

import re
from functools import lru_cache

from ..errors import warn
from ..notation.staff_settings import PartSettings

NOT_BY_DEGREE = "a numeral, a chord typed as text or a capo shape was left as it is. Rewrite it."
_SIGN = r"(?:[#b♯♭]|[ -]?(?i:flat|sharp|bémol|bemolle|diesis|dièse))"
_LETTER = rf"(?:[A-H](?:is|es)?|Es|As){_SIGN}?"
_NOTE = rf"(?:{_LETTER}|(?:Do|Ré|Re|Mi|Fa|Sol|La|Si|Ut){_SIGN}?)"
_MODE = r"(?i:major|minor|dur|moll|majeur|mineur|maggiore|minore|string|saite)"
_QUALITY = r"(?:maj|min|dim|aug|sus|add|alt|o\d|[mM°øΔ△+#b♯♭()\d-]|/[69])"
_SYLLABLE = "(?:Do|Ré|Re|Mi|Fa|Sol|La|Si)"
_CHORD = rf"(?:{_SYLLABLE}{_QUALITY}++|[A-H]♮?{_QUALITY}*+)(?:/(?:{_SYLLABLE}|[A-H])[#b♯♭]?)?"
# These are compiled on first use: many scores have no words.
_CHORDS = rf"[(\[]?(?:(?:{_CHORD}|Es|As|[A-H][ie]s)(?:[\s,;|–/%)\]]++|$))++"
_PHRASE = (
    rf"\b(?i:in|en|sul|sulla|to|nach|auf|on|of)\s+{_NOTE}(?![\w.'’])"
    rf"|\b(?i:in|en)\s+{_NOTE}\.?$|\b(?:{_NOTE}|[a-h](?:is|es|s)?)[ -]{_MODE}\b"
    r"|\b(?i:muta|capo\s*\d)|\b[A-G][♯♭♮]"
)


@lru_cache(maxsize=1024)
def names_a_pitch(text: str) -> bool:
    """Tell whether words name a chord, a key, a string or a tuning.

    >>> [names_a_pitch(text) for text in ("F#m7", "muta in A", "A tempo", "D.C. al Fine")]
    [True, True, False, False]
    """
    text = text.strip()[:300]
    return bool(re.fullmatch(_CHORDS, text) or re.search(_PHRASE, text))


def text_warning(text: str) -> str:
    """Return the warning for words that name a pitch."""
    shown = " ".join(text.split())[:60]
    return f'the text "{shown}" may name a pitch, and was left as it is. Retype it if needed.'


def warn_of_headings(location: str, titles: list[str], parts: list[PartSettings]) -> None:
    """Warn where a title names the old key, or a timpani part's name the old tuning."""
    for title in dict.fromkeys(titles):
        is_name = any(title.split() == part.name.split() for part in parts)  # as in "Horn in F"
        if len(title.strip()) > 2 and not is_name and names_a_pitch(title):
            warn(f"{location}, in the heading: {text_warning(title)}")
    for part in parts:
        timpani = any(word in part.name.lower() for word in ("timp", "timb", "pauk"))
        if timpani and re.search(rf"\b{_NOTE}(?!\w)", part.name):
            warn(f"{part.location}, in its name: {text_warning(part.name)}")
