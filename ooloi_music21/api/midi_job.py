"""The ``midi`` command as a job: its checked options, and the files that it writes."""

from collections.abc import Callable
from functools import partial
from typing import Any, BinaryIO

from ..errors import OoloiError
from ..playback.options import part_names, read_options
from .formats import AUDIO, write_content


def midi_options(given: dict[str, Any], suffix: str | None) -> dict[str, Any]:
    """Return the options with the tuning loaded, so that a worker needs no file or plugin."""
    playing = dict(given)
    tuning, a4, kbm, soundfont = (
        playing.pop(n, None) for n in ("tuning", "a4", "kbm", "soundfont")
    )
    mode = playing.pop("mode", "bend")
    for name in playing.keys() & {"part", "mute", "feature"}:
        if playing[name] is not True:  # every file of a batch needs them, so no iterator
            playing[name] = part_names(playing[name])
    read_options(**playing)
    require_audio_for(soundfont, suffix)
    if tuning is not None or kbm is not None:
        from ..registry.tunings import get_tuning

        tuning = get_tuning("12-edo" if tuning is None else tuning, kbm)
    if a4 is not None:
        from ..exact import exact_a4

        a4 = exact_a4(a4)
    return playing | {"mode": mode, "tuning": tuning, "a4": a4, "soundfont": soundfont}


def require_audio_for(soundfont: object, suffix: str | None) -> None:
    if soundfont is not None and suffix not in AUDIO.suffixes:
        raise OoloiError(
            f"A sound font applies only to audio. End the output's name with one of "
            f"{', '.join(AUDIO.suffixes)}, or leave the sound font out."
        )


def run_midi(
    music: Any, options: dict[str, Any], suffix: str
) -> list[tuple[str, Callable[[BinaryIO], object]]]:
    """Return each file's name, which is "" unless the parts are split, and what writes it."""
    from .midi import midi_files

    options, is_audio = dict(options), suffix in AUDIO.suffixes
    soundfont = options.pop("soundfont", None)
    if options.get("split"):
        from ..extraction.file_names import file_stem

        options["name_file"] = file_stem
    files = midi_files(music, any_ports=is_audio, **options)
    write: Callable[..., object] = write_content
    if is_audio:
        from .audio import name_of, write_midi_as_audio

        write = partial(
            write_midi_as_audio, name=name_of(music), suffix=suffix, soundfont=soundfont
        )
    return [(name, partial(write, data)) for name, data in files]
