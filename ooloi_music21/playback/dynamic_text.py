"""Dynamics that a file has as text: typed in letters, or in the characters of a music font."""

import re

_SMUFL_MARKS = (
    "p m f r s z n pppppp ppppp pppp ppp pp mp mf pf ff fff ffff fffff ffffff "
    "fp fz sf sfp sfpp sfz sfzp sffz rf rfz"
)
_SMUFL = dict(enumerate(_SMUFL_MARKS.split(), 0xE520))
# Finale's fonts have each mark as one character.
_FINALE_FONT = re.compile(r"(maestro|petrucci|engraver ?font ?set|jazz)\s*(,|$)", re.IGNORECASE)
_FINALE_MARKS = "ppp pp p mp mf f ff fff sf sfz fz fp"
_FINALE = dict(zip("∏πpPFfƒÏSßZÍ", _FINALE_MARKS.split(), strict=True))
_DYNAMICS_FONT = re.compile("opus|helsinki|reprise|inkpen|bravura|leland", re.IGNORECASE)

_MARK = r"(?:p{1,6}|m[pf]|f{1,6}|[sr]?f{1,3}z?p{0,3})"
_BEFORE = r"(?:sub|subito|sempre|più|piu|meno|poco|molto)\b\.?\s*"
_AFTER = r"[\s,]+(?:sub|sempre|dol|espr|cresc|dim|decresc|cant|legg|legat|marc|ma |e |poco|molto)"
_TYPED = re.compile(rf"(?:{_BEFORE})*({_MARK}(?:\s*[-–/]\s*{_MARK})?)(?:{_AFTER}.*)?", re.DOTALL)


def from_glyphs(text: str) -> str:
    """Return a text with SMuFL's dynamics as letters."""
    return text.translate(_SMUFL)


def font_dynamic(text: str, font: str) -> str:
    """Return the mark that a text is in a music font, or an empty string.

    >>> font_dynamic("F", "Maestro"), font_dynamic("F", "Times"), font_dynamic("p", "Opus Text")
    ('mf', '', 'p')
    """
    if _FINALE_FONT.match(font):
        return _FINALE.get(text.strip(), "")
    return "p" if text.strip() == "p" and _DYNAMICS_FONT.search(font) else ""


def typed_dynamic(text: str) -> str:
    """Return the mark in words such as "sub. ff" or "p dolce", or an empty string.

    A plain "p" alone is not one: on a guitar it is the thumb.
    """
    found = _TYPED.fullmatch(from_glyphs(text[:200]).strip())
    return found[1] if found and text.strip() != "p" else ""
