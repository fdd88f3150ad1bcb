"""Work for a spare core. Threads would share the interpreter's lock, so it goes to a copy of the process."""

import os
import pickle
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from select import select
from typing import BinaryIO, TypeVar

from synth.optimize.budget import Budget

T = TypeVar("T")


@contextmanager
def in_background(
    work: Callable[[], T], shared: Iterable[object], budget: Budget
) -> Iterator[Callable[[], T]]:
    """Gives the function that waits for the answer. The work must change nothing.

    The answer is copied back, but for any `shared` objects in it. Where no copy of the process can safely be
    made, or the copy fails, that function does the work itself.
    """
    is_safe = sys.platform == "linux" and threading.current_thread() is threading.main_thread()
    known = {id(each): each for each in shared}  # a copy has each at the same address

    class Pickler(pickle.Pickler):
        def persistent_id(self, value: object) -> int | None:
            return id(value) if id(value) in known else None

    class Unpickler(pickle.Unpickler):
        def persistent_load(self, address: int) -> object:
            return known[address]

    if budget.workers < 2 or not is_safe or not (copy := _fork(lambda pipe: Pickler(pipe).dump(work()))):
        yield work
        return
    process, pipe = copy

    def answer() -> T:
        while not select([pipe], [], [], 0.2)[0]:
            budget.check()
        try:
            found: T = Unpickler(pipe).load()
        except (EOFError, pickle.UnpicklingError):
            return work()
        return found

    try:
        yield answer
    finally:
        pipe.close()
        with suppress(ProcessLookupError, ChildProcessError):
            os.kill(process, signal.SIGKILL)
            os.waitpid(process, 0)


def _fork(work: Callable[[BinaryIO], None]) -> tuple[int, BinaryIO] | None:
    """The copy's process id, and the pipe that its answer comes by."""
    reading, writing = os.pipe()
    try:
        with warnings.catch_warnings():  # of other threads' locks, which the work never takes
            warnings.simplefilter("ignore", DeprecationWarning)
            process = os.fork()
    except OSError:
        process = -1
    if process == 0:
        try:
            os.close(reading)
            with os.fdopen(writing, "wb") as pipe:
                work(pipe)
        finally:
            os._exit(0)  # at once, with nothing of the parent's flushed or cleaned up
    os.close(writing)
    if process < 0:
        os.close(reading)
        return None
    return process, os.fdopen(reading, "rb")
