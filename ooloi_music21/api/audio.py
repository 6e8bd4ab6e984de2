"""Writing music as sound. The libraries for it are imported only here."""

from importlib import import_module
from typing import BinaryIO

from ..errors import OoloiError
from ..files import StrPath
from ..midi import events
from ..midi.events import MidiData
from ..midi.file import parse
from ..playback.options import PlayOptions
from .midi_music import MidiMusic
from .score_music import ScoreMusic

_NOTE_TUNING = b"\x7f\x7f\x08\x02"  # how a real-time single-note tuning change starts


def write_audio(
    music: ScoreMusic | MidiMusic, suffix: str, file: BinaryIO, soundfont: StrPath | None = None
) -> None:
    """Write a score as ``to_midi`` plays it, or a MIDI file as it is."""
    name = name_of(music.value)
    if not isinstance(music, MidiMusic) or _needs_rewriting(parse(data := music.to_midi(), name)):
        [(_, data)] = music.perform(PlayOptions(), "bend", None, any_ports=True)
    write_midi_as_audio(data, file, name, suffix, soundfont)


def name_of(music: object) -> str:
    """Return the name of the file that some music came from, for a message."""
    name = getattr(music, "filename", None) or getattr(music, "name", None)
    return name if isinstance(name, str) else "The music"


def _needs_rewriting(midi: MidiData) -> bool:
    """Tell whether a file may set its pitch in a way that FluidSynth ignores, such as MPE."""
    return any(
        (status == events.SYSEX and not data.startswith(_NOTE_TUNING))
        or (status & 0xF0 == events.CONTROL and tuple(data) == (100, events.MPE_ZONE))
        for track in midi.tracks
        for _, status, data in track
    )


def write_midi_as_audio(
    data: bytes, file: BinaryIO, name: str, suffix: str, soundfont: StrPath | None
) -> None:
    """Render the bytes of a MIDI file. ``name`` starts any message."""
    font = require_audio(soundfont)
    from ..adapters.audio.render import render

    render(parse(data, name), suffix, file, font)


def require_audio(soundfont: StrPath | None = None) -> str:
    """Return the sound font to play with, or say what audio still needs."""
    from ..adapters.audio.installed import find_fluidsynth, find_soundfont

    try:
        import_module("..adapters.audio.render", __package__)
    except (ImportError, OSError) as error:  # soundfile raises OSError without its library
        raise OoloiError(
            f"Audio needs the audio extra ({error}). "
            'In your clone of ooloi-music21, run: pip install ".[audio]"'
        ) from error
    find_fluidsynth()
    return find_soundfont(soundfont)
