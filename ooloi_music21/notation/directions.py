"""Sorting the words in a score by what they ask for: a tempo, a jump, a heading or a technique."""

import re
import unicodedata
from enum import Enum
from functools import lru_cache

from .jumps import jump_in, passes_in, sign_in, times_in
from .metronome_marks import has_metronome_mark


class TextKind(Enum):
    """The kind of instruction that a text is."""

    TEMPO = "sets or changes the tempo, on whichever staff it is"
    JUMP = "a jump, a repeat or a general pause, which applies to one bar"
    HEADING = "a tempo or a section name above the top staff, and a way of playing elsewhere"
    TECHNIQUE = "a technique or an expression mark for one player"
    UNKNOWN = "none of these"


def _any_of(words: str) -> re.Pattern[str]:
    """Compile a pattern that finds any of a list of words. In the list, _ stands for a space."""
    return re.compile(rf"\b(?:{'|'.join(words.split()).replace('_', ' ')})\b")


# Words that playback does not follow, but a part still needs: pauses, and references to jumps.
_PAUSE_OR_JUMP = _any_of(
    r"""^d_?[cs]$ d_?[cs]_(?:al|alla|e|con|senza|with|no|sin|poi) da_capo dal_segno al_segno
    ^al_fine$ ^g_?p$ general_?pause grand_pause pausa_generale ^vuota$ ^lunga(?:_pausa)?$ attacca"""
)
_TEMPO = _any_of(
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
# A speed next to one of these describes the effect: "tremolo presto" is not a tempo.
_EFFECT_WORDS = r"""vib vibr\w+ trem tremol\w+ trills? triller gliss\w* arpegg\w* flutter\w* flz
    flatterzunge frull\w* bow bows bowing bogen roll breath\w*"""
_EFFECT = _any_of(_EFFECT_WORDS)
# These say who plays or how, so a text such as "Solo, rubato" is for one player.
_TECHNIQUE = _any_of(
    _EFFECT_WORDS
    + r""" sol[oia] tutti tutte tous alle unis\w* div divisi geteilt zus zusammen (?:a|zu)_[2-8]
    a_due a[2-8] pizz\w* arco legno pont\w* tasto sul sord\w* sourd\w* mutes? muted \w*dampf\w*
    open offen ouvert stopped gestopft bouche cuivre harmonics? flag\w* sticks? mallets? brushes
    ped pedal corda corde cue cues ossia opt muta take nimmt prendre prenez change picc\w*
    flute\w* flaut\w+ flote\w* fl oboe\w* ob clarinet\w* cl sax\w* horn\w* trumpet\w* tpt
    cornet\w* flugel\w* violin\w* vln? soprano\w* (?:[a-g]|open)_string desks? pult\w* players?"""
)
_TECHNIQUE_PHRASE = re.compile(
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
_SIGNS = re.compile("[\U0001d109-\U0001d10c\ue045-\ue049]")  # D.S., D.C., segno and coda as text
_MAX_LENGTH = 300  # the characters that are read of one text


@lru_cache(maxsize=4096)
def normalised(text: str) -> str:
    """Return a text without case, accents or punctuation, so that two spellings compare equal.

    >>> normalised("Poco ritard."), normalised(" poco  rit")
    ('poco rit', 'poco rit')
    """
    letters = unicodedata.normalize("NFKD", text[:_MAX_LENGTH].casefold())
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    plain = " ".join([*re.findall(r"[^\W_]+", bare), *_SIGNS.findall(text)])
    for short, longer in _SHORT_FORMS.items():
        plain = longer.sub(short, plain)
    return plain


@lru_cache(maxsize=4096)
def text_kind(text: str) -> TextKind:
    """Return the kind of instruction that a text is.

    >>> [text_kind(text).name for text in ("Più mosso", "D.S. al Coda", "Slow", "slow vibrato")]
    ['TEMPO', 'JUMP', 'HEADING', 'TECHNIQUE']
    """
    words = normalised(text)
    if passes_in(text) or re.match(r"(?:v ?s|volti)\b", words):  # "V.S. presto" is a page turn
        return TextKind.TECHNIQUE
    is_played = sign_in(text) or jump_in(text) or times_in(text)
    if is_played or _PAUSE_OR_JUMP.search(words) or _SIGNS.search(text):
        return TextKind.JUMP
    if has_metronome_mark(text):
        return TextKind.TEMPO
    if _TECHNIQUE.search(words):
        has_tempo = _TEMPO.search(normalised(_drop_technique(text)))
        return TextKind.TEMPO if has_tempo else TextKind.TECHNIQUE
    if _TEMPO.search(words):
        return TextKind.TEMPO
    heading, expression = _HEADING.search(words), _EXPRESSION.search(words)
    if expression and not (heading and heading.start() < expression.start()):
        return TextKind.TECHNIQUE
    return TextKind.HEADING if heading else TextKind.UNKNOWN


def without_technique(text: str) -> str:
    """Remove from a tempo mark the words that tell one player how to play.

    >>> without_technique("Solo, a tempo"), without_technique("Allegro, ma dolce")
    ('a tempo', 'Allegro, ma dolce')
    """
    if _TECHNIQUE.search(normalised(text)) and _TEMPO.search(
        normalised(remainder := _drop_technique(text))
    ):
        return remainder
    return text


def _drop_technique(text: str) -> str:
    """Remove each technique of up to three words, and each clause that names an effect."""
    clauses = []
    for clause in re.split(r"[,;\n]", text[:_MAX_LENGTH]):
        words = [] if _EFFECT.search(normalised(clause)) else clause.split()
        for length in (3, 2, 1):
            for start in reversed(range(len(words) - length + 1)):
                if _TECHNIQUE_PHRASE.fullmatch(normalised(" ".join(words[start : start + length]))):
                    del words[start : start + length]
        clauses.append(" ".join(words).strip(" -–—:/"))
    return ", ".join(filter(None, clauses))
