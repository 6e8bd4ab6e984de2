"""Running a converting command on one file or on many."""

import gc
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import click

from ..api.commands import Command
from ..api.formats import SUFFIXES, wrap
from .flags import as_usage
from .printing import show_paths, show_warnings
from .read_ahead import read_input
from .unquoted import refuse_stray_words

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from ..api.jobs import Job
    from ..api.output_names import Source

_CLEAR_LINE = "\r\033[K"
_MOST_WORKERS = 61  # Windows allows no more


def convert(
    command: Command,
    /,
    inputs: tuple[str, ...],
    output: str | None,
    jobs: int,
    format: str | None = None,
    **options: Any,
) -> None:
    """Run a command on its inputs, and print the names of the files that it writes."""
    from ..api.jobs import check_options, look_up, output_format
    from ..api.output_names import find_scores, find_sources

    refuse_stray_words(inputs)
    several = not options.get("join") and (len(inputs) > 1 or os.path.isdir(inputs[0]))
    named = None
    with as_usage():
        suffix = None if format is None else output_format(command, format)
        if output is not None and _names_a_file(command, output, several, options.get("split")):
            named, output = output, None
            own = output_format(command, os.path.splitext(named)[1])
            if suffix not in (None, own):
                raise click.UsageError(f"--format {format} contradicts -o {named}. Give only one.")
            suffix = own
        job = check_options(command.name, options, suffix)
    job = look_up(job)  # an unknown instrument or tuning is a failed job, not wrong usage
    sources = find_scores(inputs, output) if job.join else find_sources(inputs, command, output)
    if several:
        _convert_many(job, sources, output, jobs)
    else:
        _convert_one(job, sources, os.path.normpath(inputs[0]), named, output)


def report(name: str, file: str, options: dict[str, Any]) -> Any:
    """Return what a command that writes no file finds in one."""
    from ..api.jobs import check_options, look_up, run

    with as_usage():
        job = check_options(name, options)
    return run(look_up(job), wrap(read_input(file)).keep_movement(job.movement))


def _names_a_file(command: Command, output: str, several: bool, split: bool | None) -> bool:
    """Tell whether -o names a file, not a folder."""
    if os.path.isdir(output) or output.endswith(("/", os.sep)):
        return False
    suffix = os.path.splitext(output)[1].lower()
    is_file = suffix in SUFFIXES
    if is_file and several:
        raise click.UsageError(
            f"-o {output} names one file, but this job writes several. Name a folder, and choose "
            "the format with --format."
        )
    if is_file or (output and (several or split or command.file_per_part)):
        return is_file
    if not suffix:
        raise click.UsageError(
            f"-o {output} is not a folder, and has no extension to pick the format. End it with "
            "one such as .musicxml or .mid, or with / for a new folder."
        )
    return True


def _convert_one(
    job: "Job", sources: "list[Source]", name: str, named: str | None, folder: str | None
) -> None:
    """Convert one file or work. Writing straight to disk avoids holding the output in memory."""
    from ..api.gc_pause import gc_paused
    from ..api.jobs import run_job
    from ..api.output_names import OutputWriter, Source

    writer = OutputWriter(job, sources, folder)
    with gc_paused():
        with _print_progress(job) as progress:
            job = job.printing_with(progress=progress)
            music = [read_input(each.path, job.is_compact) for each in sources]
            outputs = run_job(job, music if job.join else music[0], name)
        if named and job.book:
            outputs = outputs[-1:]
        if named and job.command.file_per_part and len(outputs) > 1:
            raise _too_many(named, [each.name for each in outputs], outputs[0].suffix)
        paths = writer.write_named(named, outputs) if named else writer.write(Source(name), outputs)
        if (kept := click.get_current_context().obj) is not None:  # see cli.run
            kept += music, outputs
            gc.freeze()
    show_paths(paths)


def _too_many(named: str, parts: list[str], suffix: str) -> click.UsageError:
    listed = ", ".join(parts[:6]) + "…" * bool(parts[6:])
    book = " For one PDF of them all, add --book." * (suffix == ".pdf")
    return click.UsageError(
        f"-o {named} names one file, but this job writes {len(parts)}: {listed}. Give one's number "
        f"to --part, or name a folder: -o parts/ --format {suffix[1:]}.{book}"
    )


@contextmanager
def _print_progress(job: "Job") -> Iterator[Callable[[int, int], None] | None]:
    """Yield a function that shows how far the printing is, or None if there is no terminal."""
    if job.printing is None or not sys.stderr.isatty():
        yield None
        return

    def show(done: int, total: int) -> None:
        click.echo(f"{_CLEAR_LINE}printing {done / total:.0%}", nl=False, err=True)

    try:
        yield show
    finally:
        click.echo(_CLEAR_LINE, nl=False, err=True)


@contextmanager
def _workers(count: int) -> Iterator["Executor | None"]:
    """Yield a pool of processes, or None if one process is enough."""
    if count < 2:
        yield None
        return
    import multiprocessing
    import signal
    from concurrent.futures import ProcessPoolExecutor

    # Ctrl-C reaches every process, and only this one should handle it.
    quiet = (signal.SIGINT, signal.SIG_IGN)
    with ProcessPoolExecutor(count, initializer=signal.signal, initargs=quiet) as pool:
        try:
            yield pool
        except BaseException:
            for worker in multiprocessing.active_children():
                worker.kill()  # they write nothing, so nothing is lost
            raise


def _convert_many(job: "Job", sources: "list[Source]", folder: str | None, jobs: int) -> None:
    """Convert every file, with a progress bar, and report the failures at the end."""
    from ..api.batches import run_batch

    on_terminal = sys.stderr.isatty()
    failures = []
    count = min(jobs, len(sources), _MOST_WORKERS)
    if job.printing is not None and count > 1:
        from ..engraving.processes import core_count

        job = job.printing_with(workers=max(core_count() // count, 1))
    with (
        _workers(count) as executor,
        click.progressbar(
            length=len(sources),
            label=job.name,
            show_pos=True,
            file=sys.stderr,
            hidden=not on_terminal,
        ) as bar,
    ):
        for result in run_batch(job, sources, folder, executor, cancel=False):
            if on_terminal:
                click.echo(_CLEAR_LINE, nl=False, err=True)  # the bar is drawn again below
            show_warnings(result.warnings)
            show_paths(result.outputs)
            if result.error is not None:
                named = result.error.startswith(result.input)
                failures.append(result.error if named else f"{result.input}: {result.error}")
            bar.update(1)
    if failures:
        listed = "".join(f"\n  {failure}" for failure in failures)
        raise click.ClickException(f"{len(failures)} of {len(sources)} files failed:{listed}")
