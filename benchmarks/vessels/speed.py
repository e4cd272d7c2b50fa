"""Times whole fmlbr commands, start-up and files included. Needs Linux.

speed.py local               a 60 mm vessel in a 512x512x384 scan, and in a 128x128x96 crop of it
speed.py volume              all the vessels of a 256^3 volume
speed.py aorta aorta.mha     a trace, beside scikit-image
speed.py chase Image_01L.jpg a trace beside scikit-image, and all the vessels
"""

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import phantoms
from command import AORTA_POINTS, DEFAULT, name_points, write_volume

# A child's peak memory starts from its parent's, so a small process does the measuring.
STOPWATCH = """import resource, subprocess, sys, time
began = time.perf_counter()
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
print(time.perf_counter() - began, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)"""


def measure(name: str, *words: object, runs: int = 3) -> None:
    command = [sys.executable, "-S", "-c", STOPWATCH, *map(str, words)]
    seconds, megabytes = min(tuple(map(float, subprocess.check_output(command).split())) for _ in range(runs))
    print(f"{name:24} {seconds:7.3f} s {megabytes:6.0f} MB", flush=True)


def time_trace(name: str, fmlbr: Path, image: Path, points: phantoms.Array, scratch: Path) -> None:
    route = [*name_points("--from", points[:1]), *name_points("--to", points[1:])]
    measure(name, fmlbr, "trace", image, *route, "-o", scratch / "line.csv", "--report", scratch / "report.json")
    print(" " * 24, json.loads((scratch / "report.json").read_text())["seconds"])


def time_beside_baseline(fmlbr: Path, image: Path, points: phantoms.Array, scratch: Path) -> None:
    time_trace("fmlbr trace", fmlbr, image, points, scratch)
    baseline = Path(__file__).with_name("baseline.py")
    measure("scikit-image", sys.executable, baseline, image, *name_points("", points)[1::2], runs=1)


def time_local_query(fmlbr: Path, scratch: Path) -> None:
    spacing, corner = 0.6, np.array([192, 192, 144])
    line = phantoms.spline((20, 50, 40, 4), (50, 70, 50, 3.5), (80, 60, 58, 3), (110, 75, 50, 2.5))
    noise = np.random.default_rng(0).normal(0, 20, (48, 512, 512)).astype(np.int16)
    scan = np.tile(noise, (8, 1, 1))
    crop = scan[144:240, 192:320, 192:320]
    vessel = phantoms.Phantom((128, 128, 96), [line], noise=0, shading=0).render(seed=0)
    crop += (300 * vessel).astype(np.int16)
    for name, pixels, shift in (("crop", crop, 0 * corner), ("whole scan, 192 MB", scan, corner)):
        file = write_volume(pixels, [spacing] * 3, scratch / "scan.mha")
        time_trace(name, fmlbr, file, (line[[0, -1], :3] + shift) * spacing, scratch)


def time_volume(fmlbr: Path, scratch: Path) -> None:
    tree = phantoms.make_phantoms(seed=2)["tree"]
    tree.noise, tree.shading = 0, 0
    pixels = np.tile(tree.render(seed=0), (2, 2, 2)) + np.random.default_rng(0).normal(0, 0.15, (256,) * 3)
    file = write_volume((300 * pixels).astype(np.int16), [1.0] * 3, scratch / "volume.mha")
    measure("eight trees in 256^3", fmlbr, "segment", file, "-o", scratch / "mask.mha", runs=1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("job", choices=["local", "volume", "aorta", "chase"])
    parser.add_argument("image", type=Path, nargs="?")
    parser.add_argument("--fmlbr", type=Path, default=DEFAULT)
    arguments = parser.parse_args()
    fmlbr, image = arguments.fmlbr, arguments.image
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        if arguments.job == "local":
            time_local_query(fmlbr, scratch)
        elif arguments.job == "volume":
            time_volume(fmlbr, scratch)
        elif image is None:
            parser.error(f"{arguments.job} needs its image")
        elif arguments.job == "aorta":
            time_beside_baseline(fmlbr, image, AORTA_POINTS, scratch)
        else:
            time_beside_baseline(fmlbr, image, np.array([(505.0, 380.0), (720.0, 110.0)]), scratch)
            measure("fmlbr segment", fmlbr, "segment", image, "-o", scratch / "mask.png")


if __name__ == "__main__":
    main()
