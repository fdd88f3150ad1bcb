"""Work for a spare core. Threads would share the interpreter's lock, so it goes to a copy of the process."""

import os
import pickle
import select
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO, TypeVar

from synth.optimize.budget import Budget

T = TypeVar("T")
_WAKE_MS = 200  # between looks at the budget


@contextmanager
def in_background(
    work: Callable[[], T], shared: Iterable[object], budget: Budget
) -> Iterator[Callable[[], T]]:
    """Gives the function that waits for the answer. The work must change nothing.

    The answer is copied back, but for any `shared` objects in it. Where no copy of the process can safely be
    made, or the copy fails, that function does the work itself.
    """
    known = {id(each): each for each in shared}  # a copy has each at the same address

    class Pickler(pickle.Pickler):
        def persistent_id(self, value: object) -> int | None:
            return id(value) if id(value) in known else None

    class Unpickler(pickle.Unpickler):
        def persistent_load(self, address: int) -> object:
            return known[address]

    if budget.workers < 2 or not _may_fork() or not (copy := _fork(lambda pipe: Pickler(pipe).dump(work()))):
        yield work
        return
    process, pipe = copy

    def answer() -> T:
        while not _poll(pipe.fileno(), _WAKE_MS):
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


def _may_fork() -> bool:
    """A lock that another thread holds stays held in the copy. Daemons only watch, and hold none of ours."""
    working = [each for each in threading.enumerate() if not each.daemon]
    return sys.platform == "linux" and working == [threading.current_thread()]


def _fork(work: Callable[[BinaryIO], None]) -> tuple[int, BinaryIO] | None:
    """The copy's process id, and the pipe that its answer comes by."""
    parent, (reading, writing) = os.getpid(), os.pipe()
    try:
        with warnings.catch_warnings():  # of the daemon threads
            warnings.simplefilter("ignore", DeprecationWarning)
            process = os.fork()
        if process == 0:
            os.close(reading)
            threading.Thread(target=_end_when_unread, args=(writing,), daemon=True).start()
            with os.fdopen(writing, "wb") as pipe:
                work(pipe)
    except OSError:
        os.close(reading)
        return None
    finally:
        if os.getpid() != parent:
            os._exit(0)  # at once, with nothing of the parent's flushed or cleaned up
        os.close(writing)
    return process, os.fdopen(reading, "rb")


def _end_when_unread(writing: int) -> None:
    """A parent that is killed cannot end the copy, which would keep its files open and locked."""
    _poll(writing)
    os._exit(0)


def _poll(end: int, milliseconds: int | None = None) -> bool:
    """Waits until there is something to read at this end of a pipe, or the other end is closed."""
    poll = select.poll()
    poll.register(end, select.POLLIN)
    return bool(poll.poll(milliseconds))
