"""Work in a copy of the process gives the same answer, and the copy never outlives its use."""

import os
import subprocess
import sys
import threading
import time

import psutil
import pytest

from synth.designs.catalog import products_by_pipe
from synth.optimize.background import in_background
from synth.optimize.bounds.proof import LowerBounds
from synth.optimize.budget import Budget, OutOfTime
from synth.optimize.flows import discharges
from synth.optimize.incumbent import Incumbent
from synth.optimize.settings import Detail
from tests.builders import ROOT
from tests.optimize.boxed import boxed

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="no copy is made elsewhere")


@pytest.fixture(autouse=True)
def alone(monkeypatch):
    """Whatever threads the test runner and earlier tests have left."""
    earlier, every = set(threading.enumerate()) - {threading.current_thread()}, threading.enumerate
    monkeypatch.setattr(threading, "enumerate", lambda: [each for each in every() if each not in earlier])


def with_workers(count, seconds=60):
    budget = Budget(seconds)
    budget.workers = count  # whatever cores there are
    return budget


def test_the_answer_comes_from_a_copy_with_the_shared_objects_themselves():
    shared, other = [1], [2]
    with in_background(lambda: (os.getpid(), shared, other), [shared], with_workers(2)) as answer:
        process, first, second = answer()
    assert process != os.getpid()
    assert not psutil.pid_exists(process)
    assert first is shared
    assert second == other


def test_the_head_tables_give_the_same_in_a_copy():
    case, design = boxed(3, spares=(0.1,), losses="hec22", procedure="exact")
    flows, found = discharges(design.analysis.flows), []
    for workers in (1, 2):
        bounds = LowerBounds(case, products_by_pipe(case), flows, Incumbent(), with_workers(workers))
        with bounds.by_head_meanwhile(design.analysis.design, Detail()) as answer:
            found.append(answer())
    assert (found[0].cost, found[0].design) == (found[1].cost, found[1].design)


def test_no_copy_is_made_with_one_worker_or_beside_a_working_thread():
    with in_background(os.getpid, (), with_workers(1)) as answer:
        assert answer() == os.getpid()
    done = threading.Event()
    thread = threading.Thread(target=done.wait, args=(60,))
    thread.start()
    with in_background(os.getpid, (), with_workers(2)) as answer:
        done.set()
        assert answer() == os.getpid()
    thread.join()


class Fatal:
    """Ends the copy when part of its answer has been sent."""

    def __reduce__(self):
        os._exit(1)


@pytest.mark.parametrize(
    "fail",
    [lambda: os._exit(1), lambda: 1 / 0, lambda: [bytes(200_000), Fatal()]],
    ids=["dies", "raises", "cut"],
)
def test_the_work_is_done_here_if_the_copy_fails(fail):
    here = os.getpid()
    with in_background(lambda: "here" if os.getpid() == here else fail(), (), with_workers(2)) as answer:
        assert answer() == "here"


def test_the_work_is_done_here_if_no_copy_can_be_made(monkeypatch):
    def refuse():
        raise BlockingIOError

    monkeypatch.setattr(os, "fork", refuse)
    with in_background(os.getpid, (), with_workers(2)) as answer:
        assert answer() == os.getpid()


def test_the_time_limit_ends_the_wait_and_the_copy():
    before = psutil.Process().children()
    with pytest.raises(OutOfTime), in_background(lambda: time.sleep(60), (), with_workers(2, 0)) as answer:
        answer()
    assert set(psutil.Process().children()) <= set(before)


KILLED = """
import os, time
from synth.optimize.background import in_background
from synth.optimize.budget import Budget

budget = Budget()
budget.workers = 2
with in_background(lambda: (time.sleep(20), print("outlived", flush=True)), (), budget):
    os._exit(9)
"""


def test_the_copy_ends_with_a_parent_that_could_not_end_it():
    run = subprocess.run([sys.executable, "-c", KILLED], cwd=ROOT, capture_output=True, check=False)
    assert (run.returncode, run.stdout) == (9, b"")
