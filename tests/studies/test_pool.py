import multiprocessing
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

import synth
from synth.core.cores import usable_cores
from synth.optimize.budget import Budget
from synth.studies.pool import WorkerLost, run_all
from tests.builders import ROOT, chain, contents


def process_id(_):
    return os.getpid()


def die_once(marker):
    if not Path(marker).exists():
        Path(marker).touch()
        os._exit(9)
    return "second try"


def test_workers_stay_warm():
    answers = dict(run_all(process_id, range(12), workers=2))
    assert sorted(answers) == list(range(12))
    assert len(set(answers.values())) <= 2
    assert os.getpid() not in answers.values()


def test_a_lost_task_is_tried_again_and_then_given_up(tmp_path):
    markers = [tmp_path / "a", tmp_path / "b"]
    assert dict(run_all(die_once, markers, workers=2)) == {0: "second try", 1: "second try"}


def test_a_crash_costs_only_its_own_task(tmp_path):
    def work(task):
        with (tmp_path / task).open("a", encoding="utf-8") as attempts:
            attempts.write("+")
        if task == "crash":
            os._exit(7)
        while not (tmp_path / "last").exists():  # in hand during both crashes
            time.sleep(0.01)
        return task

    answers = dict(run_all(work, ["slow", "crash", "last"], workers=2))
    assert (answers[0], type(answers[1]), answers[2]) == ("slow", WorkerLost, "last")
    assert contents(tmp_path) == {"slow": b"+", "crash": b"++", "last": b"+"}


def test_a_hung_task_holds_up_no_other_and_ends_with_the_run():
    before = set(multiprocessing.active_children())
    answers = run_all(time.sleep, [3600, 0, 0, 0], workers=2)
    assert {next(answers)[0] for _ in range(3)} == {1, 2, 3}
    answers.close()
    assert set(multiprocessing.active_children()) <= before


HUNG_RUN = """
import os, signal, time
from synth.studies.pool import run_all

signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts with it ignored

def hang(_):
    import pyomo.core  # which makes a lock of the system's

    os.write(1, b"%d" % os.getpid() + os.linesep.encode())  # in one piece, as both workers write at once
    time.sleep(3600)

try:
    list(run_all(hang, range(4), workers=2))
except KeyboardInterrupt:
    print("stopped")
"""


@pytest.mark.parametrize("how", ["kill", "Ctrl-C"])
def test_no_worker_outlives_its_caller(how):
    if how == "Ctrl-C" and sys.platform == "win32":
        pytest.skip("there, it would reach every process of the console")
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", HUNG_RUN], cwd=ROOT, start_new_session=True, **pipes) as run:
        workers = [psutil.Process(int(run.stdout.readline())) for _ in range(2)]
        if how == "kill":
            run.kill()
        else:
            os.killpg(run.pid, signal.SIGINT)
        run.wait(60)
        try:
            printed = run.communicate(timeout=60)  # which ends when the workers, who share the pipes, have
        except subprocess.TimeoutExpired:
            for worker in workers:
                worker.kill()
            raise
    assert how == "kill" or printed == ("stopped\n", "")


def test_only_the_cores_allowed_are_used(monkeypatch):
    monkeypatch.setattr(os, "cpu_count", lambda: 64)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0, 5, 9}, raising=False)
    assert (usable_cores(), Budget().workers, usable_cores(8)) == (3, 3, 8)


def test_results_and_faults_come_back_whole(tmp_path):
    pipe = {"length": 200, "flow": 2, "diameter": 15, "invert_up": 95, "invert_down": 93}
    case = chain([100, 99], [pipe])
    here = synth.check(case)
    for _, there in run_all(synth.check, [case, case], workers=2):
        assert there.pipes.equals(here.pipes)
    with pytest.raises(synth.InputError, match="does not exist"):
        list(run_all(synth.load, [tmp_path, tmp_path], workers=2))
