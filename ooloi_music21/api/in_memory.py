"""Running a chain of commands on a file's content, with no named file read or written."""

import pickle
import zipfile
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, BinaryIO, NamedTuple

from ..errors import gather_warnings, warn
from ..registry.instruments import list_instruments as list_instruments
from .formats import FORMATS, Music, cut_to_movement, read_music, wrap
from .jobs import make_job, run_job
from .previews import Workers
from .transposing import to_concert, to_written, transpose

_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "transpose": transpose,
    "concert": to_concert,
    "written": to_written,
}


class Step(NamedTuple):
    """A command, with its options as keywords."""

    command: str
    options: dict[str, Any]


def read_score(data: bytes, name: str, movement: int | None = None) -> Music:
    """Return a file's content as a score. MIDI is notated."""
    if is_musicxml(data):
        music = read_music(data, name)
    else:
        pickled, warnings = _converted(data, name)
        music = pickle.loads(pickled)
        for message in warnings:
            warn(message)
    return cut_to_movement(music, movement)


def is_musicxml(data: bytes) -> bool:
    return not any(each.recognise(data) for each in FORMATS if each.recognise)


@lru_cache(maxsize=1)
def _converted(data: bytes, name: str) -> tuple[bytes, list[str]]:
    """Keep the latest file of another format as MusicXML, since converting it takes seconds."""
    with gather_warnings() as warnings:
        music = read_music(data, name)
        score = music if isinstance(music, list) else wrap(music).to_document()
    return pickle.dumps(score), warnings


def changed(music: Music, steps: Sequence[Step]) -> Music:
    """Return the music after some steps of transpose, concert and written."""
    for command, options in steps:
        music = _FUNCTIONS[command](music, **options)
    return music


def write_result(
    music: Music, steps: Sequence[Step], suffix: str, workers: Workers, file: BinaryIO
) -> None:
    """Run the steps, and write what the last one gives. Parts go into a zip."""
    *earlier, (command, options) = steps
    job = make_job(command, options, suffix).printing_with(workers=workers)
    outputs = run_job(job, changed(music, earlier), "")
    if command != "parts":
        outputs[0].write(file)
        return
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for each in outputs:
            archive.writestr(each.name + each.suffix, each.content())
