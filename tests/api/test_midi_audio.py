"""The cents are heard: FluidSynth renders a quarter-tone piece, and the audio is measured."""

import shutil
import subprocess
import wave
from pathlib import Path

import pytest

from ooloi_music21 import load
from tests.playback.support import export, listen, timed
from tests.support import CORPUS

np = pytest.importorskip("numpy")

SOUNDFONT = Path("/usr/share/sounds/sf2/TimGM6mb.sf2")
RATE = 44100
pytestmark = pytest.mark.skipif(
    not (shutil.which("fluidsynth") and SOUNDFONT.exists()),
    reason="needs fluidsynth and timgm6mb-soundfont",
)


def render(midi, folder):
    (folder / "in.mid").write_bytes(midi)
    options = ["-niq", "-R0", "-C0", "-r", str(RATE), "-F", folder / "out.wav"]
    subprocess.run(["fluidsynth", *options, SOUNDFONT, folder / "in.mid"], check=True, timeout=120)
    with wave.open(str(folder / "out.wav")) as audio:
        return np.frombuffer(audio.readframes(audio.getnframes()), "<i2").reshape(-1, 2).mean(1)


def height(samples, key):
    """Return the centre of the fundamental's energy, as a MIDI number, which averages a vibrato."""
    power = np.abs(np.fft.rfft(samples * np.hanning(len(samples)), 1 << 19))[1:] ** 2
    keys = 69 + 12 * np.log2(np.fft.rfftfreq(1 << 19, 1 / RATE)[1:] / 440)
    near = np.abs(keys - key) < 1.5
    return np.average(keys[near], weights=power[near])


def alone(index, unbent):
    """One part of the piece, and its notes' stated cents."""
    music = load(CORPUS / "quarter-tones.musicxml")
    for number, part in enumerate(music.root.findall("part")):
        if number != index:
            for pitch in part.iter("pitch"):
                pitch.clear()
                pitch.tag = "rest"
    cents = []
    for note in music.root.iterfind("part/measure/note[pitch]"):
        alter = float(note.findtext("pitch/alter") or 0)
        if note.find("tie[@type='stop']") is None:
            cents.append(100 * (alter - int(alter)))
        if unbent and alter % 1:
            note.find("pitch/alter").text = str(int(alter))
    return music, cents


@pytest.mark.parametrize("mode", ["bend", "mts"])
@pytest.mark.parametrize("index", [0, 1, 2], ids=["flute", "viola", "cello"])
def test_each_bent_note_is_its_cents_from_the_same_note_unbent(index, mode, tmp_path):
    music, cents = alone(index, unbent=False)
    midi = export(music, mode=mode)
    bent, plain = render(midi, tmp_path), render(export(alone(index, True)[0], mode=mode), tmp_path)
    quarter = timed(midi, "set_tempo")[0][2].tempo / 1e6
    measured = []
    for note in listen(midi):
        start, length = float(note.start) * quarter, float(note.end - note.start) * quarter
        span = slice(int((start + 0.3 * length) * RATE), int((start + 0.95 * length) * RATE))
        measured.append(100 * (height(bent[span], note.pitch) - height(plain[span], note.key)))
    assert any(cents)
    assert measured == pytest.approx(cents, abs=3)
