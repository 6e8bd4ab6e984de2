"""The worker processes that engrave, and the threads that wait for them.

They are plain subprocesses. Unlike those of ``multiprocessing``, these can be started from a
thread, from a daemonic process and from a script with no ``if __name__`` guard, on any system.
"""

import os
import pickle
import subprocess
import sys
import threading
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import Any, Self

from ..errors import OoloiError
from . import worker

_SECONDS, _SECONDS_A_MEGABYTE = 60, 30  # the time limit for one passage
_MOST_WORKERS = 16  # the main process cannot keep more busy
# Verovio makes and frees millions of small objects. With glibc, these settings save it some time.
_MALLOC = "glibc.malloc.mxfast=0:glibc.malloc.hugetlb=1:glibc.malloc.top_pad=16000000"


def failure(name: str, why: str) -> OoloiError:
    """Return the error for a score that cannot be engraved."""
    return OoloiError(
        f"{name}: Verovio could not engrave it ({why}). "
        "Save it as .musicxml, and print that from a notation program."
    )


def core_count() -> int:
    """Return the number of cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Workers:
    """Processes that start when they are needed, and end with the ``with`` block."""

    def __init__(self, count: int | None = None) -> None:
        self.count = min(count or core_count(), _MOST_WORKERS)
        self._threads = ThreadPoolExecutor(self.count)
        self._lock = threading.Lock()
        self._all: list[subprocess.Popen[bytes]] = []
        self._idle: list[subprocess.Popen[bytes]] = []
        self._closed = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._closed = True
            for process in self._all:
                process.kill()
        self._threads.shutdown(cancel_futures=True)
        for process in self._all:
            _end(process)

    def start_early(self, count: int) -> None:
        """Have this many processes loading Verovio while the caller gets their work ready."""
        with self._lock, suppress(OSError):  # submit reports a failure to start
            while len(self._all) < min(count, self.count):
                self._idle.append(self._start())

    def submit(self, name: str, size: int, *task: object) -> Future[Any]:
        """Run ``engrave_passage(*task)`` in a worker. ``size`` is its MusicXML's, in bytes."""
        seconds = _SECONDS + _SECONDS_A_MEGABYTE * size // 1_000_000
        return self._threads.submit(self._run, name, seconds, task)

    def _start(self) -> subprocess.Popen[bytes]:
        if self._closed:
            raise OSError(0, "the job was stopped")
        # The worker finds its libraries where we did, and nothing in the working folder.
        package = os.path.dirname(os.path.dirname(os.path.dirname(os.path.abspath(__file__))))
        path = os.pathsep.join([*filter(os.path.isabs, sys.path), package])
        process = subprocess.Popen(
            [sys.executable, "-P", worker.__file__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={"GLIBC_TUNABLES": _MALLOC, **os.environ, "PYTHONPATH": path},
        )
        self._all.append(process)
        return process

    def _run(self, name: str, seconds: int, task: object) -> Any:
        try:
            with self._lock:
                process = self._idle.pop() if self._idle else self._start()
        except OSError as error:
            raise failure(name, f"it did not start: {error.strerror}") from error
        assert process.stdin and process.stdout
        late = threading.Event()

        def stop() -> None:
            late.set()
            process.kill()

        timer = threading.Timer(seconds, stop)
        timer.start()
        try:
            pickle.dump((seconds, task), process.stdin)
            process.stdin.flush()
            answer = pickle.load(process.stdout)
        except Exception as error:  # a cut-off pickle can raise nearly anything
            _end(process)
            why = f"it ran past the limit of {seconds} seconds" if late.is_set() else "it crashed"
            raise failure(name, why) from error
        finally:
            timer.cancel()
        if isinstance(answer, ImportError):
            _end(process)
            raise answer
        self._idle.append(process)
        if isinstance(answer, OoloiError | MemoryError):
            raise answer
        if isinstance(answer, Exception):
            raise failure(name, str(answer)[:200] or type(answer).__name__) from answer
        return answer


def _end(process: subprocess.Popen[bytes]) -> None:
    """Kill a process, close its pipes and wait for it."""
    process.kill()
    with suppress(OSError), process:
        pass
    process.wait()
