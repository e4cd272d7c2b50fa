"""Passes on what a running job says."""

import inspect
import logging
import warnings
from collections.abc import Callable
from dataclasses import dataclass

Progress = Callable[[str, float], object]


@dataclass
class Listener:
    on_progress: Progress | None = None

    def progress(self, stage: bytes, fraction: float) -> None:
        if self.on_progress is not None:
            self.on_progress(stage.decode(errors="replace"), fraction)

    def note(self, message: bytes) -> None:
        logging.getLogger("fmlbr").info("%s", message.decode(errors="replace"))

    def warn(self, message: bytes) -> None:
        level, frame = 1, inspect.currentframe()
        while frame is not None and frame.f_globals.get("__package__") == __package__:
            level, frame = level + 1, frame.f_back
        warnings.warn(message.decode(errors="replace"), stacklevel=level)
