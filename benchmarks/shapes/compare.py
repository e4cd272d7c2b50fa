"""Measures `centerlines` beside vmtk and kimimaro, and rewrites the tables of docs/centerlines.md."""

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import SimpleITK as sitk
from scipy.spatial import KDTree
from shapes import Array, draw, grow_tree, make_tubes, read_lines

ROOT = Path(__file__).resolve().parents[2]
COMMAND = os.environ.get("FMLBR_COMMAND", ROOT / "build/bin/fmlbr")
AORTA_POINTS = ["222.096,175.870,21.673", "234.354,101.314,28.987", "210.200,103.046,31.688"]
KIMIMARO = """
import sys, kimimaro, SimpleITK as sitk
image = sitk.ReadImage(sys.argv[1])
settings = {"scale": 1.5, "const": 2 * max(image.GetSpacing()), "pdrf_scale": 100000, "pdrf_exponent": 4}
spacing = image.GetSpacing()[::-1]
kimimaro.skeletonize(sitk.GetArrayFromImage(image), settings, anisotropy=spacing, dust_threshold=0, progress=False)
"""
# A child inherits its parent's peak of memory, so a small process starts the one that is measured.
PEAK = """
import os, sys
_, status, use = os.wait4(os.spawnv(os.P_NOWAIT, sys.argv[1], sys.argv[1:]), 0)
print(use.ru_maxrss)
sys.exit(status > 0)
"""


def run(*words: object) -> tuple[float, float]:
    """The seconds and the megabytes of a process."""
    start = time.perf_counter()
    done = subprocess.run([sys.executable, "-IS", "-c", PEAK, *map(str, words)], check=True, capture_output=True)
    return time.perf_counter() - start, int(done.stdout.split()[-1]) / 1024


def run_ours(shape: object, *options: str) -> tuple[list[Array], float, float]:
    """The lines, and the seconds of the centerline step and of the whole command, each the best of three."""
    times = []
    for _ in range(3):
        whole = run(COMMAND, "centerlines", shape, *options, "-o", "ours.csv", "--report", "ours.json")[0]
        times.append((json.loads(Path("ours.json").read_text())["seconds"]["centerlines"], whole))
    step, whole = np.min(times, axis=0)
    return read_lines(Path("ours.csv")), step, whole


def run_vmtk(python: str, shape: object, points: list[str]) -> tuple[list[Array], float]:
    words = [python, "-E", str(Path(__file__).with_name("vmtk_peer.py")), str(shape), "vmtk.csv", *points]
    seconds = float(subprocess.run(words, check=True, capture_output=True).stdout.split()[-1])
    return read_lines(Path("vmtk.csv")), seconds


def resample(line: Array, step: float) -> Array:
    along = np.r_[0, np.linalg.norm(np.diff(line[:, :3], axis=0), axis=1).cumsum()]
    return np.transpose([np.interp(np.arange(0, along[-1], step), along, column) for column in line.T])


def measure_phantoms(options: argparse.Namespace) -> list[str]:
    rows = ["Mask | Offset | vmtk's | Radius error | vmtk's | Seconds | vmtk's"]
    for name, tube in make_tubes().items():
        sitk.WriteImage(draw([tube]), "mask.mha")
        (ours,), seconds, _ = run_ours("mask.mha")
        (theirs,), their_seconds = run_vmtk(
            options.vmtk, "mask.mha", [",".join(map(str, p)) for p in tube.axis[[0, -1]]]
        )
        errors = [tube.errors(line[:, :3], line[:, 3]) for line in (resample(ours, 0.1), resample(theirs, 0.1))]
        cells = [f"{error:.3f}" for error in np.transpose(errors).ravel()]
        rows.append(" | ".join([name, *cells, f"{seconds:.2f}", f"{their_seconds:.2f}"]))
    return rows


def measure_aorta(options: argparse.Namespace) -> list[str]:
    folder = Path(os.environ.get("FMLBR_DATA_DIR", ""), "vmtk-aorta")
    if not folder.is_dir():
        print("Skipped the aorta: FMLBR_DATA_DIR holds no vmtk-aorta")
        return []
    theirs, their_seconds = run_vmtk(options.vmtk, folder / "aorta-surface.vtp", AORTA_POINTS)
    rows = ["Call | Lines | From vmtk's lines | From its radii | Seconds | Whole command | vmtk's seconds"]
    ends = ["--from", AORTA_POINTS[0], "--to", AORTA_POINTS[1], "--to", AORTA_POINTS[2]]
    for name, file, points in (
        ("Closed, two given ends", "aorta-surface.vtp", ends),
        ("Closed, no click", "aorta-surface.vtp", []),
        ("Open ends, no click", "aorta-surface-open-ends.stl", []),
    ):
        lines, seconds, whole = run_ours(folder / file, *points)
        ours = np.concatenate([resample(line, 0.1) for line in lines])
        reference = np.concatenate([resample(line, 0.02) for line in theirs])
        # Each method runs on beyond the other at some ends.
        offsets, nearest = KDTree(reference[:, :3]).query(ours[:, :3])
        shared = KDTree(np.concatenate([line[[0, -1], :3] for line in theirs])).query(reference[nearest, :3])[0] > 0.1
        errors = offsets[shared].mean(), abs(ours[:, 3] - reference[nearest, 3])[shared].mean()
        rows.append(
            " | ".join([name, str(len(lines)), *(f"{x:.2f}" for x in (*errors, seconds, whole, their_seconds))])
        )
    return rows


def measure_sizes(options: argparse.Namespace) -> list[str]:
    rows = ["Tree | Voxels inside | In the image | Seconds | On one thread | MB | kimimaro's seconds | Its MB"]
    tubes = grow_tree(7, 5.0)
    for name, voxel, margin in (("Plain", 0.6, 2), ("Ten times the voxels", 0.278, 2), ("Ten times the box", 0.6, 70)):
        image = draw(tubes, (voxel, voxel, voxel), margin)
        sitk.WriteImage(image, "tree.mha")
        call = COMMAND, "centerlines", "tree.mha", "-o", "tree.csv"
        (seconds, megabytes), (alone, _) = run(*call), run(*call, "--threads", 1)
        peer = run(options.kimimaro, "-c", KIMIMARO, "tree.mha") if name == "Plain" else None
        counts = np.count_nonzero(sitk.GetArrayViewFromImage(image)), image.GetNumberOfPixels()
        cells = [
            f"{counts[0] / 1e6:.2f} M",
            f"{counts[1] / 1e6:.0f} M",
            f"{seconds:.2f}",
            f"{alone:.2f}",
            f"{megabytes:.0f}",
        ]
        rows.append(" | ".join([name, *cells, *([f"{peer[0]:.1f}", f"{peer[1]:.0f}"] if peer else ["", ""])]))
    return rows


def main() -> None:
    parts = {"phantoms": measure_phantoms, "aorta": measure_aorta, "sizes": measure_sizes}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--vmtk", required=True, help="a Python that has vmtk")
    parser.add_argument("--kimimaro", required=True, help="a Python that has kimimaro and SimpleITK")
    parser.add_argument("--only", nargs="+", choices=parts, default=list(parts))
    options = parser.parse_args()
    page = ROOT / "docs/centerlines.md"
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        for part in options.only:
            if rows := parts[part](options):
                rows.insert(1, " | ".join(["---"] * (rows[0].count("|") + 1)))
                table = "".join(f"| {row} |\n" for row in rows)
                print(table)
                page.write_text(re.sub(f"(?s)(?<=<!-- {part} -->\n).*?(?=<!-- end -->)", table, page.read_text()))
        os.chdir(ROOT)


if __name__ == "__main__":
    main()
