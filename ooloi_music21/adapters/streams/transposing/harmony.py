"""Transposing a stream's chord symbols, Roman numerals and fretboard diagrams."""

from typing import Any

from music21 import harmony, key, pitch, roman, tablature

from ....notation.tones import Tone
from ....pitch.intervals import Interval
from ....transposition.apply import NoteMover
from ....transposition.chord_symbols import move_chord
from ....transposition.chord_text import move_chord_text
from ....transposition.fretted.chord_diagrams import move_shape
from ....transposition.fretted.fret_choice import Stop
from ....transposition.pitch_in_text import NOT_BY_DEGREE
from ..elements import bare_pitch, is_capo_shape, set_tone, tone_of


def move_harmony(symbol: harmony.Harmony, mover: NoteMover) -> None:
    """Move a chord symbol or Roman numeral in place."""
    change = mover.plan.for_chords(mover.change_on(1), mover.warnings.measure[0])
    move, no_chord = change.move, isinstance(symbol, harmony.NoChord)
    if isinstance(symbol, harmony.ChordSymbol) and symbol.chordKindStr and not move.is_octaves:
        symbol.chordKindStr = move_chord_text(symbol.chordKindStr, not no_chord, change, mover)
        if no_chord:
            symbol._figure = symbol.chordKindStr  # the setter would parse it as a chord
    if no_chord or not symbol.pitches or not any(move):
        return
    if isinstance(symbol, roman.RomanNumeral):
        _move_numeral(symbol, move)
        return
    root, bass, respell = symbol.root(), symbol.bass(), mover.plan.respell_chords
    old_root, kind = tone_of(root), getattr(symbol, "chordKind", "")
    new_root, new_bass = move_chord(old_root, tone_of(bass), kind, change, respell)
    assert new_root is not None and new_bass is not None
    # Every member moves as the root did. Root and bass may or may not be among them.
    along = move._replace(steps=new_root.diatonic_step - old_root.diatonic_step)
    members = {id(member): member for member in (*symbol.pitches, root, bass)}
    moved = {each: tone_of(member).moved(along) for each, member in members.items()}
    for each, tone in (moved | {id(bass): new_bass}).items():
        _set_member(members[each], tone)
    symbol.figure = None  # so that music21 names the chord afresh
    symbol.clearCache()
    if isinstance(symbol, tablature.FretBoard):
        _move_frets(symbol, move, old_root, mover)


def move_by_degree(symbol: harmony.Harmony, mover: NoteMover) -> None:
    """Move a chord symbol within its key, and give it the quality of its new degree."""
    change = mover.change_on(1)
    if isinstance(symbol, harmony.NoChord) or not symbol.pitches or not change.scale:
        return
    if not isinstance(symbol, harmony.ChordSymbol) or is_capo_shape(symbol):
        mover.warnings.add(NOT_BY_DEGREE)
        return
    old = tone_of(symbol.root()), tone_of(symbol.bass())
    root, bass = (bare_pitch(tone.moved(change.of(tone).move).respelt_within(100)) for tone in old)
    kind = {own: name for name, own in harmony.CHORD_ALIASES.items()}.get(symbol.chordKind)
    kind, added = kind or symbol.chordKind or "major", symbol.chordStepModifications
    is_plain = all(each.modType == "add" for each in added)
    if is_plain and kind != (new := change.scale.chord_kind(old[0], kind)):
        symbol.chordKind, symbol.chordKindStr = harmony.CHORD_ALIASES.get(new, new), ""
    symbol._overrides = {"root": root, "bass": bass}
    symbol._updatePitches()
    symbol.figure = None  # so that music21 names the chord afresh
    if isinstance(symbol, tablature.FretBoard):
        symbol.fretNotes = []
        mover.warnings.add("a chord diagram was taken out, since its chord has changed.")


def _set_member(target: pitch.Pitch, tone: Tone) -> None:
    octave = target.octave
    set_tone(target, tone)
    if octave is None:
        target.octave = None
    if target.accidental is not None and not target.accidental.alter:
        target.accidental = None


def _move_numeral(numeral: roman.RomanNumeral, move: Interval) -> None:
    """Move a numeral's notes and keys. Setting its ``key`` would build another chord."""
    fixed = (each for each in numeral._overrides.values() if isinstance(each, pitch.Pitch))
    for member in {id(each): each for each in (*numeral.pitches, *fixed)}.values():
        _set_member(member, tone_of(member).moved(move))
    numeral._scale, numeral.useImpliedScale = _moved_key(numeral.key or key.Key("C"), move), False
    if numeral.secondaryRomanNumeral is not None:
        _move_numeral(numeral.secondaryRomanNumeral, move)
        numeral.secondaryRomanNumeralKey = _moved_key(numeral.secondaryRomanNumeralKey, move)
    numeral.clearCache()


def _moved_key(tonality: Any, move: Interval) -> Any:
    tonic = bare_pitch(tone_of(tonality.tonic).moved(move._replace(cents=0)))
    return key.Key(tonic, tonality.mode) if isinstance(tonality, key.Key) else type(tonality)(tonic)


def _move_frets(board: tablature.FretBoard, move: Interval, root: Tone, mover: NoteMover) -> None:
    notes = [
        (n, Stop(n.string, n.fret)) for n in board.fretNotes if n.string and n.fret is not None
    ]
    tuning = {len(board.tuning) - i: round(string.ps) for i, string in enumerate(board.tuning)}
    stops = [stop for _, stop in notes]
    shape = move_shape(stops, board.numStrings, root, tuning or None, move, mover.warnings)
    if shape is None:
        return
    fingers = {stop.string: each.fingering for each, stop in notes if shape.slid}
    board.fretNotes = [tablature.FretNote(s, fret, fingers.get(s)) for s, fret in shape.stops]
    board.displayFrets = max(board.displayFrets, *(stop.fret for stop in shape.stops))
