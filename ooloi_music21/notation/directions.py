"""Words that send the players somewhere else: a performance follows them, a part needs them."""

import re
import unicodedata
from enum import Enum
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

_GLYPHS = str.maketrans({"𝄌": " coda ", "\ue048": " coda ", "𝄋": " segno ", "\ue047": " segno "})
_MOVEMENT = (
    r"(?:m|m[ei]n|m[ei]nuet\w*|scherzo|marcia|marsch|marche?|gavot\w*|bourr\w*|passepied|rigaudon"
    r"|allegr\w*|presto|aria|polka|polonaise|mazurka|waltz|walzer|valse|tema|rond\w+)(?: i| 1)?"
)
_SHORT = r"(d ?c|da capo)|d ?s|dal segno"
# Matched whole, since two letters may be anything: "muta in D, C".
_ALONE = re.compile(
    rf"(?:{_MOVEMENT} )?(?:{_SHORT})"
    rf"(?: (?:segno|senza|con|no|with|without|r[ei]p\w*|sino?|e|poi|la|il|al|alla|fine|coda|\d"
    rf"|{_MOVEMENT}))*"
)
_SPELT_OUT = re.compile(r"\b(?:(da capo|d ?c (?=al\b|alla\b))|dal segno|d ?s (?=al\b|alla\b))")
# A jump is also mentioned where none is meant: "tacet on D.S. al Coda".
_MENTION = re.compile(
    r"\b(?:on|in|at|for|the|after|before|until|till|only|tacet|play|solo|time|volta|nel|dopo"
    r"|beim?|nur|nach|aria da capo \w+|(?:no|non|not|senza|ohne|sans) (?:d ?[cs]|da capo|dal))\b"
)
_WITH_REPEATS = re.compile(r"\b(?:con|colla|with|take|mit|avec) (?:\w{2,3} )?(?:r[eéi]p|wiederh)")
_TIMES = re.compile(r"(?:play )?(?:([2-9]|[1-9][0-9]) ?(?:x|times|mal|fois|volte)|x ?([2-9]))")


class Jump(NamedTuple):
    segno: str | None  # None for da capo
    until: str = ""  # "fine" or "coda", where the words say
    repeats: bool = False  # whether they are taken again
    loose: bool = False  # only its words place it, and long words may start a bar early


def plain_words(text: str) -> str:
    """Return the words alone, in lower case. A sign beside its own name counts once."""
    found = re.findall(r"\w+", text[:200].translate(_GLYPHS).replace("×", "x").casefold())
    return " ".join(word for word, _ in groupby(found))


def jump_in(text: str) -> Jump | None:
    """Return the D.C. or D.S. that some words ask for.

    >>> jump_in("Men. D.C. con rep."), jump_in("tacet on D.S.")
    (Jump(segno=None, until='', repeats=True, loose=True), None)
    """
    words = plain_words(text)
    found = "," not in text[:3] and _ALONE.fullmatch(words)  # "D, C" tunes the timpani
    if not (found := found or (not _MENTION.search(words) and _SPELT_OUT.search(words))):
        return None
    until = next((word for word in ("coda", "fine") if word in words.split()), "")
    return Jump(None if found[1] else "", until, bool(_WITH_REPEATS.search(words)), True)


def times_in(text: str) -> int | None:
    """Return how often some words ask for a repeated passage to be played.

    >>> times_in("Play 3 times"), times_in("(4x)"), times_in("2x only")
    (3, 4, None)
    """
    found = _TIMES.fullmatch(plain_words(text))
    return int(found[1] or found[2]) if found else None


class Sense(Enum):
    PACE = "sets or changes the tempo, wherever it stands"
    ROUTE = "a jump or a general pause, which belongs to its one bar"
    HEADING = "a tempo or a section where it heads the score, and else a manner of playing"
    OWN = "technique or expression"
    UNKNOWN = "none of these"


def _any_of(words: str) -> re.Pattern[str]:
    """Compile alternatives, in which _ stands for a space."""
    return re.compile(rf"\b(?:{'|'.join(words.split()).replace('_', ' ')})\b")


_ROUTE = _any_of(
    r"""^d_?[cs]$ d_?[cs]_(?:al|alla|e|con|senza|with|no|sin|poi) da_capo dal_segno al_segno
    ^(?:(?:to|al|alla|zur|a_la|la)_)?coda(?:_\w{1,3})?$ ^(?:al_|la_)?fine$ ^fin$ ^g_?p$ ^segno$
    general_?pause grand_pause pausa_generale ^vuota$ ^lunga(?:_pausa)?$ attacca"""
)
_PACE = _any_of(
    r"""tempo prestissimo presto vivac\w+ allegr[oei]\w*
    moderato andant\w+ adagi\w+ largh\w+ largo lent[oi]\w* mosso (?:piu|meno|con)_moto
    doppio_movimento (?:l_)?istesso rit riten\w* ritard\w* rall rallent\w* accel accell?er\w*
    stringendo ^(?:poco_|molto_)?string$ animando allarg\w* affrett\w*
    slentando incalzando senza_misura
    alla_marcia alla_breve \w*zeitmass\w* langsamer schneller rascher zuruckhalt\w+ beschleunig\w+
    mouvement mouvt mvt cedez retenu retenez ralenti\w* pressez animez serrez elargi\w+
    (?:plus|moins)_(?:vite|lent|vif|anime) faster slower slowing slow_down speed_up in_time
    (?:piu|meno|poco)_(?:animato|vivo|agitato|largamente) (?:double|half)_time
    (?:etwas|sehr|nicht|immer|wieder)_(?:langsam|schnell|rasch|lebhaft\w*|eilen|schleppen)"""
)
_HEADING = _any_of(
    r"""grave vivo maestoso sostenuto tranquill\w+ animato agitato rubato stretto stretta
    largamente comodo veloce rapido calmo scherzando grazioso pesante marziale giocoso con_brio
    con_fuoco come_prima recit\w* cadenza langsam schnell rasch lebhaft\w* massig\w* bewegt\w*
    ruhig\w* geschwind breit\w* gemachlich fliessend drangend munter feierlich gehend eilen
    schleppen lent lentement vif vite anime modere\w* rapide serre allant calme
    slow slowly fast quick quickly moderate moderately lively brisk briskly broadly broader
    bright brightly freely steady steadily medium swing shuffle ballad bossa samba latin funk rock
    waltz walzer valse march marcia marsch straight_(?:8ths|eighths) intro introduction verse
    chorus refrain bridge interlude outro vamp trio menuett?o? minuett?o? scherzo finale
    variation var thema tema theme maggiore minore \d+_?(?:x|times) x_?\d+"""
)
# These can be fast or slow themselves: "tremolo presto" is no tempo.
_GESTURES = r"""vib vibr\w+ trem tremol\w+ trills? triller gliss\w* arpegg\w* flutter\w* flz
    flatterzunge frull\w* bow bows bowing bogen roll breath\w*"""
_GESTURE = _any_of(_GESTURES)
# These say how or who, and so make "Solo, rubato" one player's affair.
_TECHNIQUE = _any_of(
    _GESTURES
    + r""" sol[oia] tutti tutte tous alle unis\w* div divisi geteilt zus zusammen (?:a|zu)_[2-8]
    a_due a[2-8] pizz\w* arco legno pont\w* tasto sul sord\w* sourd\w* mutes? muted \w*dampf\w*
    open offen ouvert stopped gestopft bouche cuivre harmonics? flag\w* sticks? mallets? brushes
    ped pedal corda corde cue cues ossia opt muta take nimmt prendre prenez change picc\w*
    flute\w* flaut\w+ flote\w* fl oboe\w* ob clarinet\w* cl sax\w* horn\w* trumpet\w* tpt
    cornet\w* flugel\w* violin\w* vln? soprano\w* (?:[a-g]|open)_string desks? pult\w* players?"""
)
_WHOLLY_TECHNIQUE = re.compile(
    rf"(?:(?:con|col|senza|sul|una|mit|ohne|avec|sans|with|to|[1-4]) )?{_TECHNIQUE.pattern}"
)
_EXPRESSION = _any_of(
    r"""dolc\w+ espr\w* express\w+ cantab\w+ cantando legat\w+ stacc\w* marc marcat\w+ ten tenuto
    leggi?er\w+ cresc\w* decresc\w* dim dimin\w+ sim simile sempre sub subito sotto_voce
    mezza_voce ord ordinario nat norm normale? loco ad_lib\w* spicc\w* detache secco sec doux
    en_dehors zart weich hervor\w* ausdrucksvoll tacet play lead melody morendo smorz\w*
    [pf]+ m[pf] s?fz s?fp? rfz?"""
)
_SHORT_FORMS = {
    "rit": re.compile(r"\brit(?:ard\w*|en\w*)\b"),
    "rall": re.compile(r"\brallent\w*"),
    "accel": re.compile(r"\baccell?er\w*"),
    "d c": re.compile(r"\b(?:da capo|dc)\b"),
    "d s": re.compile(r"\b(?:dal segno|ds)\b"),
}
# A note or "M.M." equal to a number or a note. Text fonts for music type the note as a letter.
_METRONOME = re.compile(
    r"(?:[♩♪\U0001d15c-\U0001d165\ue1d0-\ue1ef\ueca0-\uecb7]|^\W*[qeh]|\([qeh]|\bM\.? ?M)[\W_]{0,6}"
    r"[=≈]|\d ?bpm\b"
)
_SIGNS = re.compile("[\U0001d109-\U0001d10c\ue045-\ue049]")  # D.S., D.C., segno and coda as text
_LONGEST = 300


@lru_cache(maxsize=4096)
def gist(text: str) -> str:
    """Return text in a form that is equal for two ways of writing one mark.

    >>> gist("Poco ritard."), gist(" poco  rit")
    ('poco rit', 'poco rit')
    """
    letters = unicodedata.normalize("NFKD", text[:_LONGEST].casefold())
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    plain = " ".join([*re.findall(r"[^\W_]+", bare), *_SIGNS.findall(text)])
    for short, longer in _SHORT_FORMS.items():
        plain = longer.sub(short, plain)
    return plain


@lru_cache(maxsize=4096)
def sense_of(text: str) -> Sense:
    """Say what kind of instruction some words are.

    >>> [sense_of(text).name for text in ("Più mosso", "D.S. al Coda", "Slow", "slow vibrato")]
    ['PACE', 'ROUTE', 'HEADING', 'OWN']
    """
    words = gist(text)
    if _ROUTE.search(words) or _SIGNS.search(text) or jump_in(text) or times_in(text):
        return Sense.ROUTE
    if _METRONOME.search(text[:_LONGEST]):
        return Sense.PACE
    if _TECHNIQUE.search(words):
        return Sense.PACE if _PACE.search(gist(_remainder(text))) else Sense.OWN
    if _PACE.search(words):
        return Sense.PACE
    heading, expression = _HEADING.search(words), _EXPRESSION.search(words)
    if expression and not (heading and heading.start() < expression.start()):
        return Sense.OWN
    return Sense.HEADING if heading else Sense.UNKNOWN


def without_technique(text: str) -> str:
    """Return a tempo's words without those that tell one player how to play.

    >>> without_technique("Solo, a tempo"), without_technique("Allegro, ma dolce")
    ('a tempo', 'Allegro, ma dolce')
    """
    if _TECHNIQUE.search(gist(text)) and _PACE.search(gist(remainder := _remainder(text))):
        return remainder
    return text


def _remainder(text: str) -> str:
    clauses = []
    for clause in re.split(r"[,;\n]", text[:_LONGEST]):
        words = [] if _GESTURE.search(gist(clause)) else clause.split()
        for length in (3, 2, 1):
            for start in reversed(range(len(words) - length + 1)):
                if _WHOLLY_TECHNIQUE.fullmatch(gist(" ".join(words[start : start + length]))):
                    del words[start : start + length]
        clauses.append(" ".join(words).strip(" -–—:/"))
    return ", ".join(filter(None, clauses))
