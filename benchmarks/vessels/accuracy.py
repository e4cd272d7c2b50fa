"""Scores fmlbr's vessels against known truth. --options="--anisotropy 1" passes options to fmlbr.

accuracy.py phantom-paths | phantom-trees
accuracy.py chase-paths | chase-masks FOLDER    Image_*.jpg, each with its _1stHO.png and _2ndHO.png
accuracy.py hrf FOLDER                          images/, manual1/ and mask/
accuracy.py aorta FOLDER                        aorta.mha and centerline-lps.csv (path, x, y, z, radius)
"""

import argparse
import itertools
import os
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import phantoms
from command import AORTA_POINTS, DEFAULT, Command, read_lines, write_volume
from numpy.typing import NDArray
from phantoms import Array
from PIL import Image
from scipy import ndimage, spatial
from skimage import graph, morphology

Mask = NDArray[np.bool_]
Rows = Iterator[tuple[str, dict[str, float]]]
STARTS, ENDS = 16, 5


def render_phantoms(command: Command) -> Iterator[tuple[str, phantoms.Phantom, Path]]:
    for name, phantom in phantoms.make_phantoms(seed=2).items():
        yield name, phantom, write_volume(phantom.render(seed=2), phantom.spacing, command.scratch / "phantom.mha")


def score_phantom_paths(command: Command, _: Path) -> Rows:
    for name, phantom, file in render_phantoms(command):
        (line,) = command.trace(file, np.array([phantom.lines[0][0, :3], phantom.lines[-1][-1, :3]]))
        offset, radius = phantoms.score_line(phantom.lines, line)
        yield name, {"offset": offset, "radius": radius}


def score_phantom_trees(command: Command, _: Path) -> Rows:
    for name, phantom, file in render_phantoms(command):
        yield f"{name}, root", phantoms.score_tree(phantom.lines, command.segment(file, phantom.lines[0][:1, :3])[0])
        yield f"{name}, no click", phantoms.score_tree(phantom.lines + phantom.strangers, command.segment(file)[0])


def score_aorta(command: Command, folder: Path) -> Rows:
    found = command.trace(folder / "aorta.mha", AORTA_POINTS)
    for number, (truth, line) in enumerate(zip(read_lines(folder / "centerline-lps.csv"), found, strict=True)):
        offset, radius = phantoms.score_line([phantoms.resample(truth, 0.1)], line)
        yield f"path {number}", {"offset": offset, "radius": radius}


def read_mask(file: Path) -> Mask:
    pixels = np.asarray(Image.open(file).convert("L"))
    return np.asarray(pixels > pixels.max() / 2)


def read_observers(image: Path) -> list[Mask]:
    return [read_mask(image.with_name(f"{image.stem}_{observer}HO.png")) for observer in ("1st", "2nd")]


def pick_routes(network: Mask, rng: np.random.Generator) -> Iterator[tuple[Array, Array]]:
    """Endless sets of a start and its ends as (x, y), with the ends' distances along the network: 200 to 600 pixels."""
    search = graph.MCP_Geometric(np.where(network, 1.0, np.inf))
    while True:
        start = rng.choice(np.argwhere(network))
        distances = search.find_costs([start])[0]
        candidates = np.argwhere(np.abs(distances - 400) <= 200)
        if len(candidates) > 100:
            ends = rng.choice(candidates, ENDS)
            yield np.vstack([start, ends])[:, ::-1], distances[tuple(ends.T)]


def score_chase_paths(command: Command, folder: Path) -> Rows:
    """A clean path never strays from the observers' vessels for over 8 pixels, and takes no long way round."""
    rng = np.random.default_rng(0)
    for image in sorted(folder.glob("Image_*.jpg")):
        first, second = read_observers(image)
        axis = morphology.skeletonize(first)
        search = spatial.KDTree(np.argwhere(axis)[:, ::-1])
        radii = ndimage.distance_transform_edt(first)[axis] - 0.5
        astray = ndimage.distance_transform_edt(~first & ~second) > 2
        scores = []
        for points, lengths in itertools.islice(
            pick_routes(axis & ndimage.binary_dilation(second, iterations=3), rng), STARTS
        ):
            for found, length in zip(command.trace(image, points), lengths, strict=True):
                line = phantoms.resample(found, 1.0)
                x, y = np.rint(line[:, :2]).astype(int).T
                if len(line) <= 1.5 * length and not ndimage.binary_erosion(astray[y, x], np.ones(9)).any():
                    offsets, nearest = search.query(line[:, :2])
                    scores.append((offsets.mean(), np.abs(line[:, 3] - radii[nearest]).mean()))
        offset, radius = np.mean(scores, axis=0)
        yield image.stem, {"clean": len(scores) / (STARTS * ENDS), "offset": offset, "radius": radius}


def compare_masks(found: Mask, truth: Mask) -> dict[str, float]:
    """Dice, and clDice (Shit et al. 2021): the harmonic mean of how much of each skeleton the other mask holds."""
    held = [mask[morphology.skeletonize(other)].mean() for mask, other in ((found, truth), (truth, found))]
    return {"Dice": 2 / (1 / found[truth].mean() + 1 / truth[found].mean()), "clDice": 2 / (1 / held[0] + 1 / held[1])}


def score_chase_masks(command: Command, folder: Path) -> Rows:
    for image in sorted(folder.glob("Image_*.jpg")):
        yield image.stem, compare_masks(command.segment(image)[1], read_observers(image)[0])


def score_hrf(command: Command, folder: Path) -> Rows:
    for image, truth, view in zip(
        *(sorted((folder / part).iterdir()) for part in ("images", "manual1", "mask")), strict=True
    ):
        seen = read_mask(view)
        yield image.stem, compare_masks(command.segment(image)[1] & seen, read_mask(truth) & seen)


JOBS = {
    "phantom-paths": score_phantom_paths,
    "phantom-trees": score_phantom_trees,
    "aorta": score_aorta,
    "chase-paths": score_chase_paths,
    "chase-masks": score_chase_masks,
    "hrf": score_hrf,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("job", choices=JOBS)
    parser.add_argument("folder", type=Path, nargs="?", default=Path())
    parser.add_argument("--fmlbr", type=Path, default=DEFAULT)
    parser.add_argument("--options", type=str.split, default=[])
    arguments = parser.parse_args()
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        for name, row in JOBS[arguments.job](
            Command(arguments.fmlbr, Path(scratch), arguments.options), arguments.folder
        ):
            rows.append(row)
            show(name, row)
    if not rows:
        parser.error(f"{arguments.folder} holds no images")
    show("mean", {key: float(np.mean([row[key] for row in rows])) for key in rows[0]})
    print(f"fmlbr took {os.times().children_user + os.times().children_system:.1f} s of processor time")


def show(name: str, row: dict[str, float]) -> None:
    print(f"{name:28}", *(f"{key} {value:<7.3g}" for key, value in row.items()), flush=True)


if __name__ == "__main__":
    main()
