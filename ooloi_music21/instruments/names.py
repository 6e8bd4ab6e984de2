"""Taking a part's name apart: its words, its keys and any clef that it mentions."""

import re
import unicodedata
from functools import lru_cache

from .vocabulary import (
    ACCIDENTALS,
    IDIOMS,
    INITIALS,
    KEYS,
    NATURAL_KEYS,
    NOT_KEYS,
    SKIPPED,
    TOSS_UPS,
)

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
# These set two instruments side by side; the others may only set off a remark.
_JOINS = {"/", "&", "+", "|", "and", "und", "u", "et", "ed", "or", "oder", "ou", "o", "with"}
_JOINS |= {"doubling", "also", "auch", "anche", "aussi", "muta", "poi"}
_BREAKS = set("()[],;:")
_INITIALISMS = ("ca", "ci", "eh", "sd", "bd", "ds", "db", "cb")


class Phrase:
    """A run of words that may name one instrument. Keys count fifths from C."""

    def __init__(self, joined: bool = False) -> None:
        self.joined = joined  # follows "and", a slash or the like
        self.words: list[str] = []
        self.keys: list[int] = []  # stated beyond doubt
        self.initials: list[tuple[str, bool]] = []  # a key or a word, and if likelier a word
        self.clef: str | None = None
        self.vague_b = False  # a bare "B", which is B flat in German
        self.key_last = -1  # how many words came before the last key
        self.skipped = False  # had a number, "solo" or the like
        self.lettered = False  # ends in a letter that may be a section's, as in "Violin B"
        self.toss_up = False  # has an initial that may as well be a key

    def plus(self, other: "Phrase") -> "Phrase":
        both = Phrase(self.joined)
        both.words = self.words + other.words
        both.keys = self.keys + other.keys
        both.initials = self.initials + other.initials
        both.clef = self.clef or other.clef
        both.vague_b = self.vague_b or other.vague_b
        both.key_last = len(self.words) + other.key_last if other.key_last >= 0 else self.key_last
        both.skipped = self.skipped or other.skipped
        both.lettered = self.lettered or other.lettered
        both.toss_up = self.toss_up or other.toss_up
        return both

    @property
    def every_key(self) -> list[int]:
        """The keys, where each initial is read as one."""
        return self.keys + [_key(letter) for letter, _ in self.initials]


def _key(word: str) -> int:
    # Outside English, and in most English scores too, "in B" is B flat.
    return -2 if word == "b" else KEYS[word]


def fold(text: str) -> str:
    """Return text in lower case, without accents or the "s" of plurals, and with signs in words.

    >>> fold("Flûtes en ré♭").split()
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


def _without_little_words(name: str) -> str:
    """Settle "a 2", "à bec" and "1 e 2" while case still tells them from the keys A and E."""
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
    if "<" in name:
        name = re.sub(r"<[^<>]*>", "", name)  # MuseScore has left font tags in names
    text = fold(_without_little_words(name)).replace("^", "")
    for old, new in IDIOMS:
        text = text.replace(old, new)
    text = re.sub(r"\bc\. ?(?=ing|angl)", "cor ", text)  # "C. ingl." is not in C
    if "#" in text:  # "F#1" has a sharp; "Trumpet in C #1" has a number
        text = re.sub(r"(?<!\b[a-g])#(?= ?\d)", " ", text).replace("#", " sharp ")
    for sign in ("flat", "sharp"):  # how Finale has written them
        text = text.replace(f"[{sign}]", f" {sign} ").replace(f"{sign}()", f" {sign} ")
    tokens: list[str] = []
    for token in _TOKEN.findall(text):
        if tokens and len(tokens[-1]) == 2 and tokens[-1][1] == "." and len(token.rstrip(".")) == 1:
            # "C. A." is one word where it begins a name, but two keys in "Timpani C. A."
            both = tokens[-1][0] + token[0]
            if both in ("tc", "bc", "rh", "lh") or (len(tokens) == 1 and both in _INITIALISMS):
                tokens[-1] = f"{both}."
                continue
        if token[0].isalnum() or token in _JOINS or token in _BREAKS:
            tokens.append(token)
    return tokens


@lru_cache(maxsize=1024)
def phrases(name: str) -> tuple[Phrase, ...]:
    """Split a name where it may go on to another instrument, or to a remark.

    >>> [(p.words, p.keys) for p in phrases("Corni 1 & 2 in Mi♭ / Tuba")]
    [(['corni'], [-3]), (['tuba'], [])]
    """
    tokens = _tokens(name)
    bare = [token.rstrip(".'") for token in tokens] + ["", ""]
    phrase = outside = Phrase()
    found = [phrase]
    at = 0
    while at < len(tokens):
        word = bare[at]
        at += 1
        if word in (")", "]"):
            phrase = outside  # the key in "Clarinet (Anna) in A" is the clarinet's
        elif word in _JOINS or word in _BREAKS:
            if word in ("(", "["):
                outside = phrase
            # "Flute (Piccolo)" doubles, where "Saxophone (Alto)" tells the size.
            doubles = bare[at].startswith("picc") or phrase.words in (["picc"], ["piccolo"])
            phrase = Phrase(joined=word in _JOINS or doubles)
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
            phrase.skipped |= word not in ("d", "l", "de", "di", "da")
        elif word == "des" and phrase.words and bare[at - 2] != "in" and bare[at].isalpha():
            continue  # French, as in "Cor des Alpes"; otherwise it is German for D flat
        elif word in KEYS:
            at = _read_key(phrase, tokens, bare, at - 1)
        elif word not in ("in", "en"):
            phrase.words.append(word)
    return _without_empty(found)


def _read_key(phrase: Phrase, tokens: list[str], bare: list[str], at: int) -> int:
    """Add the key at this token to the phrase, and return the place of the next token."""
    word, following = bare[at], bare[at + 1]
    dotted = tokens[at].endswith(".")
    alone = not following.isalpha()
    # A letter on its own after a key is one too, as in the bilingual "Clarinetto in Si♭/B".
    stated = bare[at - 1] in ("in", "en") or (
        alone and any(each in KEYS and each not in INITIALS or each == "in" for each in bare[:at])
    )
    phrase.key_last = len(phrase.words)
    if word == "bb" and following == "flat":
        word = "b"
    if word in NATURAL_KEYS and following in ACCIDENTALS:
        if following == "b":  # "A B. Cl." has no flat
            is_sign = stated or len(word) > 1 or not (dotted or tokens[at + 1] == "b.")
        else:  # nor has "D Natural Horn" a natural
            is_sign = ACCIDENTALS[following] != 0 or word == "b" or not bare[at + 2].isalpha()
        if is_sign:
            phrase.keys.append(KEYS[word] + ACCIDENTALS[following])
            return at + 2
    phrase.vague_b |= word == "b"
    if word in INITIALS and not stated:
        phrase.initials.append((word, dotted or len(word) > 1 or (word, following) in NOT_KEYS))
        trailing = alone and not dotted and (bool(phrase.words) or phrase.joined)
        phrase.lettered |= trailing and word in ("a", "b", "c", "d")
        phrase.toss_up |= not dotted and (word, following) in TOSS_UPS
    else:
        phrase.keys.append(_key(word))
    return at + 1


def _without_empty(found: list[Phrase]) -> tuple[Phrase, ...]:
    """Give each run that has only keys and numbers to its neighbour: "Horn 1 & 2 in F"."""
    kept: list[Phrase] = []
    for phrase in found:
        if kept and not (phrase.words and kept[-1].words):
            kept[-1] = kept[-1].plus(phrase)
        else:
            kept.append(phrase)
    return tuple(kept)
