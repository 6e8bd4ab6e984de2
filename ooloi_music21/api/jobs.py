"""Check a command's options, and run it on some music. A job uses no disk, so it runs anywhere."""

import io
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from functools import partial
from typing import TYPE_CHECKING, Any, BinaryIO, NamedTuple, cast

from ..errors import OoloiError, quote
from ..notation.bar_numbers import Spans, within
from .commands import COMMANDS, Command
from .formats import AUDIO, PRINT, WRITERS, Loaded, Wrapped, pieces_in, wrap, write_content
from .options import imported

if TYPE_CHECKING:
    from ..engraving import Printing

BOOK = "All-parts"  # the name of the PDF that holds them all
_BARS = {"measures", "passage"}


class Job(NamedTuple):
    """A command and its checked options."""

    name: str
    options: dict[str, Any]  # for the command's ``run``: those that are not at their defaults
    suffix: str | None  # of the output; None for the input's own format
    label: str  # added to a default output name, such as "down-m3"
    movement: int | None = None
    printing: "Printing | None" = None  # if the output is a printed page
    book: bool = False
    soundfont: str | None = None
    needs_score: tuple[str, ...] = ()  # the flags among them that a MIDI file cannot take
    measures: Spans = ()  # to cut the music down to, before it is edited
    join: dict[str, Any] = {}  # the options for joining the music, if it is a list to be joined

    @property
    def command(self) -> Command:
        return COMMANDS[self.name]

    @property
    def is_compact(self) -> bool:
        """Whether the input's indentation is of no use. Without it, a job is much quicker."""
        return self.printing is not None or "players" in self.options

    def printing_with(self, **changes: Any) -> "Job":
        """Return the job with other workers or another progress report, if it prints."""
        return self._replace(printing=self.printing and self.printing._replace(**changes))


class Output(NamedTuple):
    """A file to write. Its content is made when ``write`` is called."""

    name: str  # a part's file name, where one input gives several files; else empty
    suffix: str
    write: Callable[[BinaryIO], object]
    source: object = None  # of a printed file, which the command leaves to the system to free

    def content(self) -> bytes:
        buffer = io.BytesIO()
        self.write(buffer)
        return buffer.getvalue()


def output_format(command: Command, wanted: str) -> str:
    """Turn "PDF" or ".pdf" into ".pdf". Refuse a format that the command cannot write."""
    suffix = "." + str(wanted).lower().lstrip(".")
    if suffix not in command.suffixes:
        raise OoloiError(
            f"{command.name} cannot write {quote(wanted)} files. "
            f"Choose one of these extensions: {', '.join(command.suffixes)}."
        )
    return suffix


def make_job(name: str, options: Mapping[str, Any], format: str | None = None) -> Job:
    """Check a command's options, before any music is read."""
    return look_up(check_options(name, options, format))


def check_options(name: str, options: Mapping[str, Any], format: str | None = None) -> Job:
    """Do the part of ``make_job`` that finds wrong usage."""
    command = COMMANDS[name]
    rows, given = {each.name: each for each in command.options}, {}
    for keyword, value in options.items():
        if keyword not in rows:
            known = ", ".join(rows)
            raise OoloiError(f"{name} has no option {quote(keyword)}. Its options are: {known}.")
        if (value := rows[keyword].checked(value)) is not rows[keyword].default:
            given[keyword] = value
    book, movement = given.pop("book", False), given.pop("movement", None)
    named = {span.movement for span in given.get("measures", ())}
    if movement is None and len(named) == 1 and "passage" in given:
        movement = named.pop()  # a cut would change the movement's number
    if movement is not None or (named and "passage" in given):
        given |= {each: within(given[each], movement) for each in given.keys() & _BARS}
    suffix = ".pdf" if book else command.suffix
    suffix = suffix if format is None else output_format(command, format)
    if book and suffix != ".pdf":
        raise OoloiError(f"A book is a PDF, not {suffix}. Choose pdf as the format, or no book.")
    if (soundfont := given.pop("soundfont", None)) and suffix not in AUDIO.suffixes:
        raise OoloiError(
            f"A sound font applies only to audio. End the output's name with one of "
            f"{', '.join(AUDIO.suffixes)}, or leave the sound font out."
        )
    printing = _printing(suffix, given.pop("paper", None), given.pop("staff_size", None))
    flags = tuple(rows[each].flag for each in given if rows[each].needs_score and given[each])
    cut = given.pop("measures", ()) if command.edits else ()  # midi plays them in their context
    join: dict[str, Any] = {e: given.pop(e) for e in ("join", "title", "match") if e in given}
    if join and not (join.get("join") or name == "compare"):
        raise OoloiError("--title and --match are for a joined work. Add --join.")
    for text in (str(each) for each in (join.get("title"), *join.get("match", ()))):
        if not "".join(text.split()).isprintable():
            raise OoloiError(f"{quote(text)} has a control character. Give plain text.")
    job = Job(name, given, suffix, command.label, movement, printing, book, soundfont, flags, cut)
    job = imported(command.prepare)(job) if command.prepare else job
    job = job._replace(join=join, label=job.label or "joined") if join else job
    if movement is None:
        return job
    return job._replace(label=f"{job.label}-movement-{quote(movement)}".lstrip("-"))


def _printing(suffix: str | None, paper: Any, staff_size: float | None) -> "Printing | None":
    if suffix in PRINT.suffixes:
        from ..engraving import Printing
        from ..engraving.paper import PageOptions

        return Printing(PageOptions(paper, staff_size))
    if paper or staff_size:
        raise OoloiError(
            f"A {'paper' if paper else 'staff'} size applies only to printed pages. "
            "Choose pdf or svg as the output's format, or leave the size out."
        )
    return None


def look_up(job: Job) -> Job:
    """Load the instruments and tunings that a job names, so that a worker needs no file."""
    rows = [each for each in job.command.options if each.look_up and each.name in job.options]
    options = dict(job.options)
    for finder in dict.fromkeys(each.look_up for each in rows):
        names = [each.name for each in rows if each.look_up == finder]
        options |= imported(finder)(**{name: options.pop(name) for name in names})
    return job._replace(options=options)


def job_for(name: str, arguments: Mapping[str, Any], format: str | None = None) -> Job:
    """Make a public function's job from its ``locals()``, of which the table picks the options."""
    names = (each.name for each in COMMANDS[name].options)
    return make_job(name, {each: arguments[each] for each in names if each in arguments}, format)


def call(name: str, music: Any, arguments: Mapping[str, Any]) -> Any:
    """Run a command for its public function."""
    job = job_for(name, arguments)
    return run(job, borrow(job, music))


def borrow(job: Job, music: Any) -> Wrapped:
    """Return a caller's music for a job. This is the one place that copies what would change."""
    if job.join:
        return wrap([piece.copy() for piece in pieces_in(music)])
    wrapped = wrap(music)
    if job.movement is not None or job.measures or wrapped.kind in job.command.edits:
        wrapped = wrapped.copy()
        if wrapped.kind == "stream" and job.name in ("written", "parts"):
            from ..adapters.streams.mending import unmarked_as_sounding

            unmarked_as_sounding(wrapped.value, in_place=True)  # before a cut makes it MusicXML
    return wrapped.keep_movement(job.movement)


def run(job: Job, *inputs: Wrapped) -> Any:
    """Return what a command makes of its inputs, which are already cut to the job's movement."""
    if job.join:
        return imported("api.works:run_joined")(job, inputs[0].value, run)
    for music in inputs:
        if job.needs_score and music.kind == "midi":
            raise OoloiError(
                f"{music.name}: {job.needs_score[0]} needs a score, and this is a MIDI file. "
                "Use the score that it came from, or make one with notate."
            )
    if job.measures:
        inputs = tuple(cast(Any, music).keep_bars(job.measures) for music in inputs)
    return imported(job.command.run)(*inputs, **job.options)


def run_job(job: Job, read: "Loaded | list[Loaded]", name: str) -> list[Output]:
    """Run a job on what was just read from the file ``name``, or on a list to join. It changes."""
    with ExitStack() as stack:
        if job.printing and job.name == "parts":  # it starts while the parts are extracted
            printing, ready = stack.enter_context(
                imported("engraving:printing_early")(job.printing, job.suffix)
            )
            job = job._replace(printing=printing, options=job.options | {"ready": ready})
        music = wrap(pieces_in(read)) if job.join else wrap(read).keep_movement(job.movement)
        job = job._replace(suffix=job.suffix or music.own_suffix(name))
        return outputs_of(job, run(job, music))


def outputs_of(job: Job, made: Wrapped | Mapping[str, Wrapped]) -> list[Output]:
    """Return the files that hold some music, or several results by their names."""
    results, suffix = made if isinstance(made, Mapping) else {"": made}, str(job.suffix)
    if job.printing is None:
        write = partial(WRITERS[suffix], **({"soundfont": job.soundfont} if job.soundfont else {}))
        return [Output(name, suffix, partial(write, own, suffix)) for name, own in results.items()]
    from ..engraving import engrave_all, engrave_book

    # All at once, so that they share the workers.
    names, scores = list(results), [each.to_document() for each in results.values()]
    if job.book:
        files, book = engrave_book(scores, job.printing)
        names, files = [*names, BOOK], [*files, book]
    else:
        files = engrave_all(scores, suffix, job.printing)
    return [
        Output(name, suffix, partial(write_content, data), scores)
        for name, data in zip(names, files, strict=True)
    ]
