"""Split a part's name into its words, its keys and any clef that it mentions."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from .vocabulary import ACCIDENTALS, IDIOMS, INITIALS, KEYS, NATURAL_KEYS, SKIPPED, WORD_INITIALS

# Sibelius writes a flat as a diaeresis, and SMuFL fonts have their own code points.
_SIGNS = (
    *((sign, " flat ") for sign in "♭¨\ue260"),
    *((sign, " sharp ") for sign in "♯\ue262"),
    *((sign, " natural ") for sign in "♮\ue261"),
    *(("𝄞", " tc "), ("𝄢", " bc "), ("œ", "oe"), ("’", "'"), ("–", "-"), ("—", "-"), ("ß", "ss")),
)
_CLEF_WORDS = {"tc": "G", "bc": "F", "violinschlussel": "G", "bassschlussel": "F"}
_CLEF_NOUNS = ("clef", "cle", "chiave", "schlussel")
_CLEF_KINDS = {
    **dict.fromkeys(("treble", "g", "sol", "violino", "violin"), "G"),
    **dict.fromkeys(("bass", "f", "fa", "basso"), "F"),
}
_PLURAL = re.compile(r"s\b(?<=\w\w[^s\W]s)")
_TOKEN = re.compile(r"\d+[ -]?(?:str|stg|sait|cord)\w*|\d+\w{0,3}\b|\d+|[^\W\d_]+[.']?|\S")
# A join comes between two instruments. A break may only start a remark.
_JOINS = {"/", "&", "+", "|", "and", "und", "u", "et", "ed", "or", "oder", "ou", "o", "with"}
_JOINS |= {"doubling", "also", "auch", "anche", "aussi", "muta", "poi"}
_BREAKS = set("()[],;:")
_TWO_LETTER_NAMES = ("ca", "ci", "eh", "sd", "bd", "ds", "db", "cb")  # "ca" is cor anglais


class Phrase:
    """A run of words that may name one instrument. Keys are in fifths from C."""

    def __init__(self, words: Iterable[str] = (), keys: Iterable[int] = ()) -> None:
        self.words = list(words)
        self.keys = list(keys)  # those that are certainly keys
        # Letters that may be a key or a word, each with whether a word is likelier.
        self.initials: list[tuple[str, bool]] = []
        self.clef: str | None = None
        self.words_before_key = -1  # before the last key; -1 if there is no key
        self.is_doubling = False  # follows "and", a slash or the like
        self.has_bare_b = False  # "B" with no accidental, which is B flat in German
        self.has_extras = False  # a number, "solo" or the like was skipped
        self.ends_in_letter = False  # which may label a section, as in "Violin B"
        self.has_ambiguous_initial = False  # nearly as likely to be a key as a word

    def plus(self, other: "Phrase") -> "Phrase":
        """Return this phrase followed by another, as one."""
        both = Phrase(self.words + other.words, self.keys + other.keys)
        both.initials = self.initials + other.initials
        both.is_doubling = self.is_doubling
        both.words_before_key = self.words_before_key
        if other.words_before_key >= 0:
            both.words_before_key = len(self.words) + other.words_before_key
        for name in ("clef", "has_bare_b", "has_extras", "ends_in_letter", "has_ambiguous_initial"):
            setattr(both, name, getattr(self, name) or getattr(other, name))
        return both

    @property
    def possible_keys(self) -> list[int]:
        """The keys, followed by each initial read as a key."""
        return self.keys + [_key(letter) for letter, _ in self.initials]


def _key(word: str) -> int:
    # Outside English, and in most English scores too, "in B" is B flat.
    return -2 if word == "b" else KEYS[word]


def normalise(text: str) -> str:
    """Return text in lower case, without accents or the "s" of plurals, and with signs in words.

    >>> normalise("Flûtes en ré♭").split()
    ['flute', 'en', 're', 'flat']
    """
    text = text.lower()
    if not text.isascii():
        for sign, word in _SIGNS:
            text = text.replace(sign, word)
        text = unicodedata.normalize("NFKD", text)
        for character in set(text):
            if unicodedata.category(character) in ("Mn", "Cf"):
                text = text.replace(character, "")
    return _PLURAL.sub("", text)


def _replace_small_words(name: str) -> str:
    """Replace the small words in "a 2", "à bec" and "1 e 2", which are not the keys A and E.

    Only their case shows this, so it is done before ``normalise``. A "1" is skipped later.
    """
    words = name.replace("\n", " ; ").replace("\r", " ; ").split()
    for at, word in enumerate(words):
        if at == 0 or words[at - 1].lower() in ("in", "en", "(in"):
            continue
        word, following = word.lstrip("("), words[at + 1].lower() if at + 1 < len(words) else ""
        if word in ("à", "À") or (word[:1] in ("a", "à") and word[1:].rstrip(").").isdigit()):
            words[at] = "1"
        elif following and word == "e":
            words[at] = "&"
        elif following and (word == "a" or word == "A" and following[:3] in ("bec", "pis", "cou")):
            words[at] = "1"
        elif word in ("-", "–", "—"):
            words[at] = ";"
    return " ".join(words)


def _tokens(name: str) -> list[str]:
    """Return a name's words, numbers, joins and breaks. Abbreviations keep their full stop."""
    if "<" in name:
        name = re.sub(r"<[^<>]*>", "", name)  # MuseScore has left font tags in names
    text = normalise(_replace_small_words(name)).replace("^", "")
    for old, new in IDIOMS:
        text = text.replace(old, new)
    if "c." in text:  # "C. ingl." is not in C
        text = re.sub(r"\bc\. ?(?=ing|angl)", "cor ", text)
    if "#" in text:  # "F#1" has a sharp; "Trumpet in C #1" has a number
        text = re.sub(r"(?<!\b[a-g])#(?= ?\d)", " ", text).replace("#", " sharp ")
    for sign in ("flat", "sharp"):  # as Finale has written them
        text = text.replace(f"[{sign}]", f" {sign} ").replace(f"{sign}()", f" {sign} ")
    tokens: list[str] = []
    for token in _TOKEN.findall(text):
        if tokens and len(tokens[-1]) == 2 and tokens[-1][1] == "." and len(token.rstrip(".")) == 1:
            # "C. A." is one word where it begins a name, but two keys in "Timpani C. A."
            both = tokens[-1][0] + token[0]
            if both in ("tc", "bc", "rh", "lh") or (len(tokens) == 1 and both in _TWO_LETTER_NAMES):
                tokens[-1] = f"{both}."
                continue
        if token[0].isalnum() or token in _JOINS or token in _BREAKS:
            tokens.append(token)
    return tokens


@lru_cache(maxsize=1024)
def split_phrases(name: str) -> tuple[Phrase, ...]:
    """Split a name wherever another instrument or a remark may start.

    >>> [(p.words, p.keys) for p in split_phrases("Corni 1 & 2 in Mi♭ / Tuba")]
    [(['corni'], [-3]), (['tuba'], [])]
    """
    tokens = _tokens(name)
    bare = [token.rstrip(".'") for token in tokens] + ["", ""]
    phrase = before_bracket = Phrase()
    found = [phrase]
    at = 0
    while at < len(tokens):
        word = bare[at]
        at += 1
        if word in (")", "]"):
            phrase = before_bracket  # the key in "Clarinet (Anna) in A" is the clarinet's
        elif word in _JOINS or word in _BREAKS:
            if word in ("(", "["):
                before_bracket = phrase
            # "Flute (Piccolo)" doubles, but "Saxophone (Alto)" gives the size.
            doubles = bare[at].startswith("picc") or phrase.words in (["picc"], ["piccolo"])
            phrase = Phrase()
            phrase.is_doubling = word in _JOINS or doubles
            found.append(phrase)
        elif word in _CLEF_WORDS:
            phrase.clef = _CLEF_WORDS[word]
        elif word in _CLEF_KINDS and bare[at] in _CLEF_NOUNS:
            phrase.clef, at = _CLEF_KINDS[word], at + 1
        elif word in _CLEF_NOUNS and bare[at + 1] in _CLEF_KINDS:
            phrase.clef, at = _CLEF_KINDS[bare[at + 1]], at + 2
        elif word[0].isdigit() and any(mark in word for mark in ("str", "stg", "sait", "cord")):
            phrase.words.append("".join(filter(str.isdigit, word)) + "string")
        elif word[0].isdigit() or word in SKIPPED or tokens[at - 1] in ("d'", "l'"):
            phrase.has_extras |= word not in ("d", "l", "de", "di", "da")
        elif word == "des" and phrase.words and bare[at - 2] != "in" and bare[at].isalpha():
            continue  # French, as in "Cor des Alpes"; otherwise it is German for D flat
        elif word in KEYS:
            at = _read_key(phrase, tokens, bare, at - 1)
        elif word not in ("in", "en"):
            phrase.words.append(word)
    return _merge_wordless(found)


def _read_key(phrase: Phrase, tokens: list[str], bare: list[str], at: int) -> int:
    """Add the key at this token to the phrase, and return the position of the next token."""
    word, following = bare[at], bare[at + 1]
    dotted = tokens[at].endswith(".")
    alone = not following.isalpha()
    # A letter on its own after a key is one too, as in the bilingual "Clarinetto in Si♭/B".
    stated = bare[at - 1] in ("in", "en") or (
        alone and any(each in KEYS and each not in INITIALS or each == "in" for each in bare[:at])
    )
    phrase.words_before_key = len(phrase.words)
    if word == "bb" and following == "flat":
        word = "b"
    if word in NATURAL_KEYS and following in ACCIDENTALS:
        if following == "b":  # "A B. Cl." has no flat
            is_sign = stated or len(word) > 1 or not (dotted or tokens[at + 1] == "b.")
        else:  # "D Natural Horn" has no natural sign
            is_sign = ACCIDENTALS[following] != 0 or word == "b" or not bare[at + 2].isalpha()
        if is_sign:
            phrase.keys.append(KEYS[word] + ACCIDENTALS[following])
            return at + 2
    phrase.has_bare_b |= word == "b"
    if word in INITIALS and not stated:
        likely_word = dotted or len(word) > 1 or (word, following) in WORD_INITIALS
        phrase.initials.append((word, likely_word))
        trailing = alone and not dotted and (bool(phrase.words) or phrase.is_doubling)
        phrase.ends_in_letter |= trailing and word in ("a", "b", "c", "d")
        phrase.has_ambiguous_initial |= not dotted and WORD_INITIALS.get((word, following), False)
    else:
        phrase.keys.append(_key(word))
    return at + 1


def _merge_wordless(found: list[Phrase]) -> tuple[Phrase, ...]:
    """Merge each phrase that has no words into its neighbour, as in "Horn 1 & 2 in F"."""
    kept: list[Phrase] = []
    for phrase in found:
        if kept and not (phrase.words and kept[-1].words):
            kept[-1] = kept[-1].plus(phrase)
        else:
            kept.append(phrase)
    return tuple(kept)
