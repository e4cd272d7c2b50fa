"""Runs the fmlbr command for the vessel benchmarks, and reads what it writes."""

import subprocess
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import SimpleITK
from numpy.typing import NDArray
from phantoms import Array

DEFAULT = Path(__file__).resolve().parents[2] / "build" / "bin" / "fmlbr"
AORTA_POINTS = np.array([(-222.1, -175.87, 21.67), (-234.35, -101.31, 28.99), (-210.2, -103.05, 31.69)])


def name_points(option: str, points: Iterable[Iterable[float]]) -> list[str]:
    return [word for point in points for word in (option, ",".join(map(str, point)))]


def write_volume(pixels: NDArray[np.generic], spacing: Sequence[float], file: Path) -> Path:
    image = SimpleITK.GetImageFromArray(pixels)
    image.SetSpacing(spacing)
    SimpleITK.WriteImage(image, file)
    return file


def read_lines(file: Path) -> list[Array]:
    """The paths of a table whose first column numbers them, each as rows of x, y, z and radius."""
    header, *rows = (line.split(",") for line in file.read_text().splitlines())
    table = np.array(rows, float).reshape(-1, len(header))
    points = np.c_[
        tuple(table[:, header.index(name)] if name in header else 0 * table[:, 0] for name in ("x", "y", "z", "radius"))
    ]
    return [points[table[:, 0] == number] for number in np.unique(table[:, 0])]


@dataclass
class Command:
    program: Path
    scratch: Path
    options: list[str]

    def run(self, *words: object) -> None:
        subprocess.run([self.program, *map(str, words), "--quiet", *self.options], check=True)

    def trace(self, image: Path, points: Array) -> list[Array]:
        """From the first point to each of the others."""
        lines = self.scratch / "lines.csv"
        self.run("trace", image, *name_points("--from", points[:1]), *name_points("--to", points[1:]), "-o", lines)
        return read_lines(lines)

    def segment(self, image: Path, roots: Iterable[Iterable[float]] = ()) -> tuple[list[Array], NDArray[np.bool_]]:
        lines, mask = self.scratch / "lines.csv", self.scratch / "mask.mha"
        self.run("segment", image, *name_points("--from", roots), "-o", lines, "-o", mask)
        return read_lines(lines), SimpleITK.GetArrayFromImage(SimpleITK.ReadImage(mask)) > 0
