"""Running one command over many files."""

import os
import pickle
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from functools import lru_cache, partial
from typing import Any, NamedTuple

from ..errors import OoloiError, gather_warnings, quote
from ..files import StrPath, path_text, read_bytes
from ..registry import plugins
from ..registry.instruments import library
from .commands import CONVERTING, Converting
from .formats import read_for_job, write_content
from .jobs import Job, Output, make_job, run_job
from .output_names import OutputWriter, Source, find_sources

# Workers get only this far ahead of the writing, so that memory does not grow with the batch.
_MOST_IN_FLIGHT = 256
_MOST_BYTES_IN_FLIGHT = 250_000_000
_unpickled = lru_cache(maxsize=1)(pickle.loads)  # a worker then indexes the instruments only once


class BatchResult(NamedTuple):
    """The outputs, warnings and any error of one input."""

    input: str
    outputs: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    error: str | None = None


class _Converted(NamedTuple):
    files: list[tuple[str, str, bytes]]  # each output's name, suffix and content
    warnings: Sequence[str]
    error: str | None = None


def batch(
    command: Converting | Callable[..., object],
    inputs: StrPath | Iterable[StrPath],
    output_dir: StrPath | None = None,
    *,
    executor: Executor | None = None,
    format: str | None = None,
    progress: Callable[[BatchResult], object] | None = None,
    **options: Any,
) -> list[BatchResult]:
    """Run a converting command over files and folders. A bad file does not stop the others.

    ``command`` is a command's name or its function, and ``options`` are that function's keywords,
    with ``paper`` and ``staff_size`` as for ``save``.
    Files are read and written here and only bytes go to the ``executor``, so its workers need no
    shared disk. ``progress`` is called with each result, in the order of the inputs.
    """
    name = str(getattr(command, "__name__", command)).lower()
    name = next((each.name for each in CONVERTING.values() if each.function == name), name)
    if name not in CONVERTING:
        raise OoloiError(
            f"There is no command {quote(name)}. Choose from: {', '.join(CONVERTING)}."
        )
    job = make_job(name, options, format)
    given = inputs if isinstance(inputs, Iterable) and not isinstance(inputs, str) else [inputs]
    folder = None if output_dir is None else path_text(output_dir)
    if job.join:
        raise OoloiError("A batch converts each file alone. To join, call the command's function.")
    results = []
    for result in run_batch(
        job, find_sources(map(path_text, given), job.command, folder), folder, executor
    ):
        results.append(result)
        if progress is not None:
            progress(result)
    return results


def error_message(error: BaseException, name: str) -> str:
    """Return the message for a job's failure."""
    if isinstance(error, OoloiError):
        return str(error)
    if isinstance(error, MemoryError):
        return f"{name}: this machine's memory limit was reached. Split the score into movements."
    return (
        f"{name}: the job stopped unexpectedly ({type(error).__name__}: {error}). "
        "Try it alone; if it fails again, please report it with the file."
    )


def _convert(job: Job, data: bytes, name: str, offered: bytes | None = None) -> _Converted:
    """Run a job in a worker, and return its files, warnings and error as plain values."""
    try:
        with gather_warnings() as warnings, plugins.using(_unpickled(offered) if offered else {}):
            outputs = run_job(job, read_for_job(data, name, job.is_compact), name)
            files = [(each.name, each.suffix, each.content()) for each in outputs]
    except Exception as error:  # whatever it is, it must not stop the other files
        return _Converted([], [], error_message(error, name))
    return _Converted(files, warnings)


def _print_batch(
    job: Job,
    sources: list[Source],
    output_dir: str | None,
    executor: Executor | None,
    cancel: bool,
) -> Iterator[BatchResult]:
    """Print on every core, with one set of engraving processes for all the files."""
    from ..engraving.processes import Workers

    if executor is not None:  # which has shared the cores out already
        yield from run_batch(job.printing_with(workers=1), sources, output_dir, executor, cancel)
        return
    workers = Workers()
    with ThreadPoolExecutor(workers.count) as threads, workers:
        yield from run_batch(job.printing_with(workers=workers), sources, output_dir, threads)


def run_batch(
    job: Job,
    sources: list[Source],
    output_dir: str | None,
    executor: Executor | None,
    cancel: bool = True,
) -> Iterator[BatchResult]:
    """Yield each source's result, in order, so that clashing names get the same numbers every time.

    Stopping early cancels the waiting work. A caller that kills the workers should pass
    ``cancel=False``, because a process pool prints a traceback if both happen at once.
    """
    if output_dir is not None and os.path.exists(output_dir) and not os.path.isdir(output_dir):
        raise OoloiError(f"{output_dir}: this is a file, but the outputs need a folder. Name one.")
    if job.printing is not None and job.printing.workers is None:
        yield from _print_batch(job, sources, output_dir, executor, cancel)
        return
    writer = OutputWriter(job, sources, output_dir)
    waiting: deque[tuple[Source, int, Future[_Converted] | _Converted]] = deque()
    offered = None
    if executor is not None and not isinstance(executor, ThreadPoolExecutor):
        # Another process may not have our plugins. The job already holds its tuning.
        offered = pickle.dumps({"ooloi_instruments": library().offered})

    def start(source: Source) -> tuple[Source, int, Future[_Converted] | _Converted]:
        try:
            if source.problem:
                raise OoloiError(source.problem)
            data = read_bytes(source.path)
            if executor is None:
                return source, 0, _convert(job, data, source.path)
            return source, len(data), executor.submit(_convert, job, data, source.path, offered)
        except Exception as error:
            return source, 0, _Converted([], [], error_message(error, source.path))

    def finish() -> BatchResult:
        source, _, pending = waiting.popleft()
        try:
            done = pending if isinstance(pending, _Converted) else pending.result()
            if done.error is not None:
                return BatchResult(source.path, error=done.error)
            outputs = [Output(n, s, partial(write_content, data)) for n, s, data in done.files]
            with gather_warnings() as renamed:
                written = writer.write(source, outputs)
        except Exception as error:
            return BatchResult(source.path, error=error_message(error, source.path))
        return BatchResult(source.path, tuple(written), (*done.warnings, *renamed))

    try:
        for source in sources:
            waiting.append(start(source))
            while waiting and (
                isinstance(waiting[0][2], _Converted)
                or len(waiting) >= _MOST_IN_FLIGHT
                or sum(size for _, size, _ in waiting) > _MOST_BYTES_IN_FLIGHT
            ):
                yield finish()
        while waiting:
            yield finish()
    finally:
        for *_, pending in waiting:
            if cancel and not isinstance(pending, _Converted):
                pending.cancel()
