"""Run one converting command on one file's music. A job uses no disk, so it can run anywhere."""

import io
from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any, BinaryIO, NamedTuple

from ..errors import OoloiError, quote
from ..notation.keys import require_policy
from .formats import AUDIO, MIDI, SUFFIXES, Music, read_printing, wrap, write_content, write_music

if TYPE_CHECKING:
    from ..engraving import Printing

_DISTANCES = ("transposer", "interval", "by", "semitones", "to_key", "cents", "to_range")
BOOK = "All-parts"  # the name of the PDF that holds them all
_PAGE = ("paper", "staff_size")
_OPTIONS = {
    "transpose": (*_DISTANCES, "part", "keys", "movement", *_PAGE),
    "concert": ("instrument", "movement", *_PAGE),
    "written": ("instrument", "octave", "movement", *_PAGE),
    "parts": (
        *("part", "instrument", "octave", "cues", "cue_rest", "split_players", "book"),
        *("movement", *_PAGE),
    ),
    "midi": (
        *("repeats", "no_repeats", "mode", "split", "tuning", "a4", "kbm", "movement", "strict"),
        *("chords", "tempo", "measures", "part", "mute", "feature", "count_in", "click"),
        "soundfont",
    ),
    "notate": _PAGE,
}
_SUFFIXES = {
    "midi": MIDI.suffixes + AUDIO.suffixes,
    "notate": tuple(suffix for suffix in SUFFIXES if suffix not in MIDI.suffixes),
}


class Job(NamedTuple):
    """A command and its checked options. Nothing in it refers to a file or a plugin."""

    command: str
    options: dict[str, Any]
    suffix: str | None  # of the output; None for the input's own format
    label: str  # added to a default output name, such as "down-m3"
    printing: "Printing | None" = None  # if the output is a printed page

    def printing_with(self, **changes: Any) -> "Job":
        """Return the job with other workers or another progress report, if it prints."""
        return self._replace(printing=self.printing and self.printing._replace(**changes))


class Output(NamedTuple):
    """A file to write. Its content is made when ``write`` is called."""

    name: str  # a part's file name, where one input gives several files; else empty
    suffix: str
    write: Callable[[BinaryIO], object]

    def content(self) -> bytes:
        buffer = io.BytesIO()
        self.write(buffer)
        return buffer.getvalue()


def output_format(command: str, wanted: str) -> str:
    """Turn "PDF" or ".pdf" into ".pdf". Refuse a format that the command cannot write."""
    suffix = "." + str(wanted).lower().lstrip(".")
    allowed = _SUFFIXES.get(command, SUFFIXES)
    if suffix not in allowed:
        raise OoloiError(
            f"{command} cannot write {quote(wanted)} files. Choose one of: {', '.join(allowed)}."
        )
    return suffix


def make_job(command: str, options: Mapping[str, Any], format: str | None = None) -> Job:
    """Check a command's options once, before any file is read."""
    if command not in _OPTIONS:
        raise OoloiError(
            f"There is no command {quote(command)}. Choose from: {', '.join(_OPTIONS)}."
        )
    for name in options:
        if name not in _OPTIONS[command]:
            known = ", ".join(_OPTIONS[command])
            raise OoloiError(f"{command} has no option {quote(name)}. Its options are: {known}.")
    suffix = None if format is None else output_format(command, format)
    if options.get("book") and (suffix := suffix or ".pdf") != ".pdf":
        raise OoloiError(f"A book is a PDF, not {suffix}. Choose pdf as the format, or no book.")
    given, label = dict(options), {"midi": "", "notate": ""}.get(command, command)
    movement = given.pop("movement", None)
    printing = read_printing(suffix, given.pop("paper", None), given.pop("staff_size", None))
    if command == "transpose":
        given, label = _transpose_options(given)
    elif command == "midi":
        from .midi_job import midi_options

        given = midi_options(given, suffix)
    elif given.get("instrument"):
        from .arguments import read_band, read_instruments

        band = command == "parts" and read_band(given["instrument"])
        given["instrument"] = band or read_instruments(given["instrument"])
    if given.get("octave") is not None:
        from ..transposition.octaves import read_octave

        given["octave"] = read_octave(given["octave"])
    if given.get("part") is not None and not isinstance(given["part"], str | int):
        given["part"] = list(given["part"])  # every file of a batch needs them, so no iterator
    if movement is not None:
        given["movement"], label = movement, f"{label}-movement-{movement}".lstrip("-")
    return Job(command, given, suffix, label, printing)


def _transpose_options(given: dict[str, Any]) -> tuple[dict[str, Any], str]:
    """Return the options with one distance in place of the ways to give it, and the label."""
    from ..pitch.intervals import Interval
    from .transposing import read_distance

    transposer, to_key, to_range = distance = read_distance(*map(given.get, _DISTANCES))
    direction = "down" if transposer.semitones < 0 else "up"
    if to_key is not None:
        from ..notation.key_names import read_key_name

        read_key_name(to_key)
        words = ["in", *to_key.replace("♭", "b").replace("♯", "#").replace("#", "-sharp").split()]
    elif to_range is not None:
        words = ["for", to_range.name.replace("#", "-sharp")]
    elif transposer.steps is None:
        words = [direction, str(abs(transposer.semitones))]
    elif transposer.steps or transposer.semitones or not transposer.cents:
        words = [direction, Interval(transposer.steps, transposer.semitones).name[:-1][-20:]]
    else:
        words = []
    if transposer.cents:
        words += ["plus" if transposer.cents > 0 else "minus", f"{abs(transposer.cents)}c"]
    keys = require_policy(given.get("keys", "playable"))
    return {"distance": distance, "part": given.get("part"), "keys": keys}, "-".join(words)


def run_job(job: Job, read: Music, name: str) -> list[Output]:
    """Run a job on what was just read from the file ``name``. That music is changed."""
    if job.printing is None or job.command != "parts":
        return _run(job, read, name)
    from ..engraving import workers_for

    with workers_for(job.printing, 2) as workers:  # they start up while the parts are extracted
        return _run(job.printing_with(workers=workers), read, name)


def _run(job: Job, read: Music, name: str) -> list[Output]:
    music, options = wrap(read), dict(job.options)
    music.keep_movement(options.pop("movement", None))
    is_book = options.pop("book", False)
    if job.command == "midi":
        from .midi_job import run_midi

        suffix = job.suffix or ".mid"
        return [Output(n, suffix, write) for n, write in run_midi(music.value, options, suffix)]
    suffix = ".musicxml" if job.command in ("parts", "notate") else music.own_suffix(name)
    suffix, instruments = job.suffix or suffix, options.get("instrument") or {}
    if job.command == "parts":
        from .parts import parts_in_place

        documents = parts_in_place(music.to_document(), **options)
        results = {part: wrap(document) for part, document in documents.items()}
    elif job.command == "notate":
        results = {"": wrap(music.notate())}
    elif job.command == "transpose":
        results = {"": music.transpose(**options)}
    elif job.command == "concert":
        results = {"": music.to_concert(instruments)}
    else:
        results = {"": music.to_written(instruments, octave=options.get("octave") or 0)}
    if job.printing is not None:  # all parts at once, so that they share the workers
        from ..engraving import engrave_all, engrave_book

        names, scores = list(results), [each.to_document() for each in results.values()]
        if is_book:
            files, book = engrave_book(scores, job.printing)
            names, files = [*names, BOOK], [*files, book]
        else:
            files = engrave_all(scores, suffix, job.printing)
        return [
            Output(part, suffix, partial(write_content, data))
            for part, data in zip(names, files, strict=True)
        ]
    return [
        Output(part, suffix, partial(write_music, each, suffix)) for part, each in results.items()
    ]
