"""Two ways of not wasting a job's time."""

import contextvars
import gc
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress


@contextmanager
def without_collector() -> Iterator[None]:
    """A job makes many objects and next to no garbage cycles, so looking for them is waste."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


@contextmanager
def meanwhile(prepare: Callable[[], object]) -> Iterator[None]:
    """Warm caches on a second thread while this one unzips and parses, which free the GIL."""

    def quietly() -> None:
        with suppress(Exception):  # the job will meet the same failure, and report it
            prepare()

    thread = threading.Thread(target=contextvars.copy_context().run, args=(quietly,), daemon=True)
    with suppress(RuntimeError):  # no thread is to be had under a tight memory cap
        thread.start()
    try:
        yield
    finally:
        if thread.is_alive():
            thread.join()
