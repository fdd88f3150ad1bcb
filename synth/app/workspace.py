"""One open case: its folder, its latest results and its job. The files hold everything that must last."""

import hashlib
import threading
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

import synth
from synth.app.editing.edits import Edit
from synth.app.files.case import CaseFiles, Contents, version_of
from synth.app.files.folder import COMPARISON, RESULTS, SWEEP, CaseFolder
from synth.app.jobs import Job
from synth.app.tasks import Task
from synth.app.views.case import case_view, located
from synth.app.views.result import StoredResult
from synth.app.views.study import RECORD, read_study
from synth.case.case import Case
from synth.core.errors import InputError, refusal
from synth.formats.exporting import format_called
from synth.formats.registry import WRITERS
from synth.input.confinement import reading_within
from synth.input.schema import TABLES
from synth.input.write import case_digest
from synth.output.exports import EXPORTS
from synth.output.folder import CASE, SUMMARY


class Workspace:
    def __init__(self, settings: Path) -> None:
        self.folder = CaseFolder(settings)
        self._job: Job | None = None
        self._read: set[Path] = set()  # the files that the case was last loaded from
        self._stored: tuple[str, StoredResult | None] = ("", None)
        self._result_lock = threading.Lock()
        self._last_located: tuple[object, list[dict[str, Any]]] = (None, [])

    def pulse(self) -> dict[str, Any]:
        """Cheap to ask for. A stamp changes when the page should fetch that part again."""
        job = self._job and self._job.view()  # first, so that the stamps of an ended job include its files
        contents = self.folder.read()
        version = version_of(contents)
        if job and "faults" in job:
            job["faults"] = self._located(job["faults"], contents, version)
        return {"case": self._case_stamp(version), "results": self._results_stamp(), "job": job}

    def case(self) -> dict[str, Any]:
        while True:
            contents, before = self.folder.read(), self._stamp_of_others()
            with reading_within(self.folder.path) as read:
                view = case_view(self.folder.settings, CaseFiles(contents))
            is_steady = before == self._stamp_of_others() and contents == self.folder.read()
            self._read = read
            if is_steady:
                version = version_of(contents)
                return (
                    view
                    | self.folder.history(version)
                    | {"version": version, "stamp": self._case_stamp(version)}
                )

    def results(self) -> dict[str, Any]:
        stamp, result = self._results_stamp(), self.result()
        with reading_within(self.folder.path):
            studies = {name: read_study(self.folder.path / name) for name in (COMPARISON, SWEEP)}
        return {"stamp": stamp, "result": result and result.view(), **studies}

    def result(self) -> StoredResult | None:
        with self._result_lock, reading_within(self.folder.path):
            if (stamp := _stamp(self._result_files())) != self._stored[0]:
                self._stored = stamp, StoredResult.read(self.folder.path / RESULTS)
            return self._stored[1]

    def edit(self, version: str, edit: Edit) -> str:
        return self.folder.edit(version, lambda files: edit.apply(files, self._designed_case))

    def start(self, task: Task) -> None:
        with self.folder.lock:
            if self._job and self._job.is_running:
                raise refusal("Another run", "has not ended. Wait for it, or stop it.")
            self._job = Job(task, self.folder.settings, self.folder.inside(task.subfolder))

    def stop(self) -> None:
        if self._job and self._job.is_running:
            self._job.stop()

    def export(self, to: str) -> list[Path]:
        """The file, and any that it needs beside it. They stay in the results' `export/`."""
        writer, submittal = WRITERS[format_called(to)], self.check_result().settings.submittal
        # The title block is the case's as it is now, so that filling it in needs no new design.
        overrides = {f"submittal.{key}": value for key, value in submittal} if writer.is_submittal else None
        results, out = self.folder.inside(RESULTS), self.folder.inside(RESULTS, EXPORTS)
        with reading_within(self.folder.path):
            path = synth.export(results, to, out, overrides=overrides)
        return [path, *filter(Path.is_file, map(path.with_suffix, writer.companions))]

    def check_result(self) -> Case:
        result = self.result()
        return self.check_current(result.digest if result else None)

    def check_current(self, digest: str | None) -> Case:
        """A report or a drawing says "verified" on its face, so none is given for a case that has changed."""
        with self.folder.lock, reading_within(self.folder.path):
            case = synth.load(self.folder.settings)
        if digest != case_digest(case):
            raise refusal("The result", "is missing, or older than the case. Run it again.")
        return case

    def _designed_case(self) -> Case | None:
        result = self.result()
        return result.design.case if result and result.design else None

    def _located(
        self, faults: tuple[synth.Fault, ...], contents: Contents, version: str
    ) -> list[dict[str, Any]]:
        """Every pulse after a failed run asks, so the tables are parsed only when something has changed."""
        key, found = self._last_located
        if key == (faults, version):
            return found
        files, tables = CaseFiles(contents), {}
        with suppress(InputError):
            tables = {name: files.table(name) for name in TABLES if any(name in x.file for x in faults)}
        found = [located(fault, tables) for fault in faults]
        self._last_located = (faults, version), found
        return found

    def _case_stamp(self, version: str) -> str:
        return f"{version} {self._stamp_of_others()}"

    def _stamp_of_others(self) -> str:
        return _stamp(self._read)

    def _result_files(self) -> list[Path]:
        results = self.folder.path / RESULTS
        return [results / SUMMARY, *(results / CASE).glob("*")]

    def _results_stamp(self) -> str:
        studies = (self.folder.path / name for name in (COMPARISON, SWEEP))
        files = (file for study in studies for file in (study / RECORD, *study.glob("*.csv")))
        return _stamp([*self._result_files(), *files])


def _stamp(paths: Iterable[Path]) -> str:
    marks = []
    for path in sorted(paths):
        with suppress(OSError):
            status = path.stat()
            marks.append((path, status.st_mtime_ns, status.st_size, status.st_ino))
    return hashlib.sha256(repr(marks).encode()).hexdigest()[:16]
