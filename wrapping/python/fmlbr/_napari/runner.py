"""Runs jobs one after another, off the thread that draws the window."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import CancelledError, ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

from qtpy.QtCore import QCoreApplication, QObject, Signal

from .._listener import Progress


@dataclass(eq=False)
class Task:
    kind: str
    work: Callable[[Progress], Any]
    done: Callable[[Any], object]
    is_cancelled: bool = False


class Runner(QObject):
    """Its signals, and each task's `done`, arrive on the window's thread."""

    progressed = Signal(str, float)
    failed = Signal(str)
    busy = Signal(bool)
    _ended = Signal(object, object)

    def __init__(self) -> None:
        super().__init__()
        self._thread = ThreadPoolExecutor(max_workers=1)
        self._tasks: list[Task] = []
        self._ended.connect(self._finish)
        if application := QCoreApplication.instance():
            application.aboutToQuit.connect(self.cancel)

    @property
    def is_busy(self) -> bool:
        return bool(self._tasks)

    def submit(self, kind: str, work: Callable[[Progress], Any], done: Callable[[Any], object]) -> None:
        """Replaces any task of that kind that is still waiting. One that has begun goes on, and keeps its march."""
        for waiting in self._tasks[1:]:
            waiting.is_cancelled |= waiting.kind == kind
        self._tasks.append(Task(kind, work, done))
        self.busy.emit(True)
        self._thread.submit(self._run, self._tasks[-1])

    def cancel(self, *kinds: str) -> None:
        """Stops the tasks of these kinds, or all."""
        for task in self._tasks:
            task.is_cancelled |= not kinds or task.kind in kinds

    def _run(self, task: Task) -> None:
        def progress(stage: str, fraction: float) -> None:
            if task.is_cancelled:
                raise CancelledError
            self.progressed.emit(stage, fraction)

        try:
            progress(task.kind, 0)
            outcome = task.work(progress)
        except Exception as error:
            outcome = error
        self._ended.emit(task, outcome)

    def _finish(self, task: Task, outcome: Any) -> None:
        self._tasks.remove(task)
        try:
            if task.is_cancelled:
                return
            if isinstance(outcome, Exception):
                self.failed.emit(str(outcome) or type(outcome).__name__)
            else:
                task.done(outcome)
        finally:
            self.busy.emit(self.is_busy)
