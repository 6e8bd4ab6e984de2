"""Small scores for the playback tests, and a strict player that shares no code with the product."""

import io
import re
from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction

import mido
import pytest

from ooloi_music21.adapters.musicxml.read_write import read_document
from ooloi_music21.api.midi import midi_files

DIVISIONS = 840
_TOKEN = re.compile(r"\{(.*?)\}|(\S+?)(?:\[(.*?)\])?(?=\s|$)", re.S)
_NOTE = re.compile(r"(&?)(g?)([A-G])(#*|b*)(\d)([+-][\d.]+)?|r|<")


def _note(text, extra):
    """``C#4+25:2~``: a pitch, quarters (default 1) and a tie. ``&`` joins a chord, ``g`` graces."""
    tied_on, tied_back = text.endswith("~"), text.startswith("~")
    name, _, quarters = text.strip("~").partition(":")
    duration = f"<duration>{Fraction(quarters or 1) * DIVISIONS}</duration>"
    chord, grace, step, signs, octave, cents = _NOTE.fullmatch(name).groups()
    if name == "<":
        return f"<backup>{duration}</backup>"
    if name == "r":
        return f"<note><rest/>{duration}{extra}</note>"
    alter = signs.count("#") - signs.count("b") + float(cents or 0) / 100
    pitch = f"<step>{step}</step>{f'<alter>{alter:.6f}</alter>' * bool(alter)}"
    if grace:
        duration = ""
        grace, extra = re.fullmatch(r"(<grace[^>]*/>|)(.*)", extra, re.S).groups()
        grace = grace or '<grace slash="yes"/>'
    ties = '<tie type="stop"/>' * tied_back + '<tie type="start"/>' * tied_on
    return (
        f"<note>{grace}{'<chord/>' * bool(chord)}<pitch>{pitch}<octave>{octave}</octave></pitch>"
        f"{duration}{ties}{extra}</note>"
    )


def _measures(music):
    """Notes as above, ``|`` for a barline, ``{XML}`` as it is, and ``C4[XML]`` inside a note."""
    bars = [f"<attributes><divisions>{DIVISIONS}</divisions></attributes>"]
    for raw, token, extra in _TOKEN.findall(music):
        if token == "|":
            bars.append("")
        else:
            bars[-1] += raw or _note(token, extra)
    return "".join(f'<measure number="{n}">{bar}</measure>' for n, bar in enumerate(bars, 1))


def part(music, name="", program=None, midi="", entry=""):
    if program or midi:
        program = f"<midi-program>{program}</midi-program>" * bool(program)
        entry += f'<midi-instrument id="I">{program}{midi}</midi-instrument>'
    return f"<part-name>{name}</part-name>{entry}", _measures(music)


def score_text(*parts):
    parts = [part(each) if isinstance(each, str) else each for each in parts]
    entries = "".join(f'<score-part id="P{n}">{p[0]}</score-part>' for n, p in enumerate(parts))
    bodies = "".join(f'<part id="P{n}">{p[1]}</part>' for n, p in enumerate(parts))
    return (
        f'<score-partwise version="4.0"><part-list>{entries}</part-list>{bodies}</score-partwise>'
    )


def score(*parts):
    return read_document(score_text(*parts).encode(), "test.musicxml")


def direction(shown, rest=""):
    return f"{{<direction><direction-type>{shown}</direction-type>{rest}</direction>}}"


def words(text):
    return direction(f"<words>{text}</words>")


def dynamic(mark, rest=""):
    return direction(f"<dynamics><{mark}/></dynamics>", rest)


def sound(attributes):
    return f"{{<sound {attributes}/>}}"


def attributes(inner):
    return f"{{<attributes>{inner}</attributes>}}"


def key(fifths):
    return attributes(f"<key><fifths>{fifths}</fifths></key>")


def time(beats, beat_type):
    return attributes(f"<time><beats>{beats}</beats><beat-type>{beat_type}</beat-type></time>")


def notations(inner):
    return f"[<notations>{inner}</notations>]"


OPEN = '{<barline location="left"><repeat direction="forward"/></barline>}'
CLOSE = '{<barline location="right"><repeat direction="backward"/></barline>}'


def ending(numbers, music, closed=True):
    back = '<repeat direction="backward"/>' * closed
    return (
        f'{{<barline location="left"><ending number="{numbers}" type="start"/></barline>}} {music} '
        f'{{<barline location="right"><ending number="{numbers}" type="stop"/>{back}</barline>}}'
    )


@dataclass
class Heard:
    start: Fraction  # in quarter notes
    pitch: float
    velocity: int
    track: int
    port: int
    channel: int
    key: int
    program: int
    volume: int
    pan: int
    end: Fraction | None = None
    release: Fraction | None = None  # when a pedal let it go


def as_file(midi):
    return mido.MidiFile(file=io.BytesIO(midi), charset="utf-8") if type(midi) is bytes else midi


def timed(midi, *types):
    """Return (quarter notes, track, message) in the order of playing."""
    midi, found = as_file(midi), []
    for number, track in enumerate(midi.tracks):
        tick = 0
        for message in track:
            tick += message.time
            if not types or message.type in types:
                found.append((Fraction(tick, midi.ticks_per_beat), number, message))
    return sorted(found, key=lambda event: event[0])


def listen(midi, strict=True, glides=False):
    """Play a file. Unless it is not ``strict``, which also merges the ports, fail on any fault.

    With ``glides``, a bend may change under notes that started together.
    """
    states, tunings, ports = defaultdict(dict), {}, defaultdict(int)
    ringing, heard = defaultdict(list), []
    for now, track, message in timed(midi):
        if message.type == "midi_port" and strict:
            ports[track] = message.port
        port = ports[track]
        if message.type == "sysex":
            assert message.data[:4] == (0x7F, 0x7F, 8, 2) and message.data[5] == 1
            program, _, tuned, semitone, high, low = message.data[4:]
            tunings[port, program, tuned] = semitone + (128 * high + low) / 16384
            for address, notes in ringing.items():
                if address[0] == port and states[address].get("rpn 3") == program:
                    assert not any(note.key == tuned for note in notes), "retuned while sounding"
        if not hasattr(message, "channel"):
            continue
        state, notes = states[port, message.channel], ringing[port, message.channel]
        if message.type == "note_on":
            assert message.velocity
            assert not strict or all(n.key != message.note or n.end is not None for n in notes)
            pitch = tunings.get((port, state.get("rpn 3"), message.note), message.note)
            pitch += state.get("bend", 0) / 8192 * state["rpn 0"]
            place = (track, port, message.channel, message.note)
            mix = (state["program"], state[7], state[10])
            heard.append(Heard(now, pitch, message.velocity, *place, *mix))
            notes.append(heard[-1])
        elif message.type == "note_off":
            next(n for n in notes if n.key == message.note and n.end is None).end = now
        else:
            name, value = _setting(message, state)
            glide = glides and name == "bend" and len({note.start for note in notes}) == 1
            if (
                strict
                and not glide
                and name in ("bend", "program", 7, 10)
                and state.get(name) != value
            ):
                assert not notes, f"{name} changed at {now} while a note sounds"
            state[name] = value
        for note in list(notes):
            if note.end is not None and not state.get(64):
                note.release = now
                notes.remove(note)
    assert not any(ringing.values()), "a note never ends"
    return sorted(heard, key=lambda note: (note.start, note.pitch))


def _setting(message, state):
    if message.type == "pitchwheel":
        return "bend", message.pitch
    if message.type == "program_change":
        return "program", message.program
    if message.control == 6:
        assert state[101] == 0
        return f"rpn {state[100]}", message.value
    return message.control, message.value


def export(*parts, **options):
    music = score(*parts) if isinstance(parts[0], str | tuple) else parts[0]
    [(_, data)] = midi_files(music, **options)
    return data


def play(*parts, **options):
    return listen(export(*parts, **options))


def pitches(notes):
    return [round(note.pitch, 2) for note in notes]


def spans(notes):
    return [(note.start, note.end) for note in notes]


def letters(*parts, **options):
    """Return what is played as letters, for scores of white notes."""
    return "".join("C D EF G A B"[note.key % 12] for note in play(*parts, **options))


def as_stream(*parts):
    from music21 import converter

    return converter.parse(score_text(*parts), format="musicxml")


in_both_forms = pytest.mark.parametrize("build", [score, as_stream], ids=["file", "stream"])


def bars(count, music="C4:4"):
    return " | ".join([music] * count)


def tempos(midi):
    """Return each tempo event as (quarter notes, quarter notes a minute)."""
    return [(at, round(6e7 / message.tempo, 1)) for at, _, message in timed(midi, "set_tempo")]


def tempo_at(midi, *quarters):
    listed = tempos(midi)
    return [[tempo for at, tempo in listed if at <= quarter][-1] for quarter in quarters]


def controls(midi, number):
    return [(at, m.value) for at, _, m in timed(midi, "control_change") if m.control == number]
