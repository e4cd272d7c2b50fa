"""Times the solver beside ITK's filter and the peers that are installed, and rewrites docs/performance.md."""

import argparse
import json
import subprocess
import sys
import tempfile
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

import fmlbr
import numpy as np
from manual import ROOT, write_plot, write_table
from matplotlib.figure import Figure
from problems import Array, Problem, helix, sample, seismic, swirl
from solvers import NOT_INSTALLED

PAGE = "performance.md"
OURS = "FastMarchingLBR"
CASES = {"seismic": "Test 2, 2001²", "swirl": "Swirl, 160³", "helix": "Test 4, 201 x 201 x 274"}


def maps(_peer_python: str) -> None:
    """Whole maps, through Google Benchmark."""
    runs: dict[str, list[dict[str, float]]] = defaultdict(list)
    for _ in range(2):
        command = [str(ROOT / "build" / "bin" / "SolverBenchmark"), "--benchmark_format=json"]
        for run in json.loads(subprocess.check_output(command))["benchmarks"]:
            runs[run["name"].split("/iterations")[0]].append(run)
    rows = []
    for case, title in CASES.items():
        itk, two, one, second, large = (
            min(run["ns_per_pixel"] for run in runs[f"{case}/{kind}"])
            for kind in ("itk", "two_threads", "one_thread", "second_order", "tenfold")
        )
        times = [f"{cost:.0f} ({cost / itk:.2f})" for cost in (two, one, second)]
        memory = max(run["bytes_per_pixel"] for run in runs[f"{case}/two_threads"])
        rows.append([title, f"{itk:.0f}", *times, f"{large / two - 1:+.0%}", f"{memory:.1f}"])
    header = ["Case", "ITK", "Two threads", "One thread", "Order 2", "At ten times the pixels", "Bytes a pixel"]
    write_table(PAGE, "maps", header, rows)

    rows = []
    for case, title in CASES.items():
        model = runs[f"{case}/model"][0]
        work, path = model["steps_on_1"], model["critical_path"]
        gains = [work / model[f"steps_on_{cores}"] for cores in (2, 8, 32)]
        rows.append([title, f"{work:.1f}", f"{path:.2f}", *(f"{gain:.1f}" for gain in gains)])
    write_table(PAGE, "model", ["Case", "Work", "Critical path", "2 cores", "8 cores", "32 cores"], rows)


@dataclass
class Outcome:
    distances: Array
    seconds: float
    bytes: int


def run_solver(solver: str, order: int, problem: Problem, peer_python: str) -> Outcome | None:
    """None if the solver is not installed."""
    spacing = problem.image.spacing[0]
    seed = np.rint(np.subtract(problem.seed, np.array(problem.image.origin)) / spacing)[::-1].astype(int).tolist()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        np.save(folder / "field.npy", problem.image.array)
        job = {"solver": solver, "order": order, "spacing": spacing, "seed": seed}
        (folder / "job.json").write_text(json.dumps(job))
        python = sys.executable if solver == OURS else peer_python
        run = subprocess.run([python, Path(__file__).with_name("solvers.py"), folder], stdout=subprocess.DEVNULL)
        if run.returncode == NOT_INSTALLED:
            print(f"{solver} is not installed")
            return None
        run.check_returncode()
        return Outcome(np.load(folder / "distances.npy"), **json.loads((folder / "cost.json").read_text()))


def peers(peer_python: str) -> None:
    """The whole maps again, beside the quickest anisotropic peer."""
    rows = []
    for title, problem in zip(CASES.values(), (seismic(2001, np.float32), swirl(), helix()), strict=True):
        ours, theirs = (run_solver(solver, 1, problem, peer_python) for solver in (OURS, "HamiltonFastMarching"))
        if ours is None or theirs is None:
            return
        costs = [f"{outcome.seconds:.1f} s, {outcome.bytes / 1e6:.0f} MB" for outcome in (ours, theirs)]
        rows.append([title, *costs, f"{theirs.seconds / ours.seconds:.1f}"])
    write_table(PAGE, "peers", ["Case", OURS, "HamiltonFastMarching", "Times quicker"], rows)


def make_ramp(nodes: int) -> tuple[Problem, Array]:
    """The speed 2 + y, and its exact distances from the origin."""
    grid = sample(
        lambda x, y: np.stack(np.broadcast_arrays(x, y, 2 + y), -1), (nodes,) * 2, (-0.5,) * 2, 1 / (nodes - 1), float
    )
    x, y, speed = np.moveaxis(grid.array, -1, 0)
    image = type(grid)(speed.copy(), grid.spacing, grid.origin)
    return Problem(image, (0, 0)), np.arccosh(1 + (x**2 + y**2) / (4 * speed))


def isotropic(peer_python: str) -> None:
    """Speeds, beside the quickest peer of each order. On the small grid each time is the best of three."""
    rivals = {1: ("ITK", "scikit-fmm", "eikonalfm"), 2: ("scikit-fmm", "eikonalfm", "pykonal")}
    rows = []
    for title, shape, runs in (("257²", (257,) * 2, 3), ("256³", (256,) * 3, 1)):
        speeds = np.broadcast_to(np.linspace(1.5, 2.5, shape[0])[:, None], shape).copy()
        spacing = 1 / (shape[0] - 1)
        problem = Problem(fmlbr.Image(speeds, (spacing,) * len(shape), (0,) * len(shape)), (0.5,) * len(shape))
        for order, names in rivals.items():
            seconds = {}
            for name in (OURS, *names):
                outcomes = [run_solver(name, order, problem, peer_python) for _ in range(runs)]
                seconds[name] = min((outcome.seconds for outcome in outcomes if outcome), default=np.inf)
            ours, best = seconds.pop(OURS), min(seconds, key=seconds.__getitem__)
            times = f"{1e3 * ours:.0f}", f"{best}, {1e3 * seconds[best]:.0f}"
            rows.append([title, order, *times, f"{ours / seconds[best]:.2f}"])
    write_table(PAGE, "isotropic", ["Grid", "Order", f"{OURS}, ms", "Quickest peer, ms", "Ratio"], rows)


def errors(peer_python: str) -> None:
    """Error against time."""
    sizes, tabled = (65, 129, 257, 513, 1025), 257
    fine = seismic(4097).solve(order=2)
    both = [(OURS, 1), (OURS, 2)]
    contests = {
        "Test 2, anisotropic": (
            [(seismic(n), fine[:: 4096 // (n - 1), :: 4096 // (n - 1)]) for n in sizes],
            [*both, ("HamiltonFastMarching", 1), ("HamiltonFastMarching", 2), ("fim-python", 1)],
        ),
        "Speed 2 + y, isotropic": (
            [make_ramp(n) for n in sizes],
            [*both, ("ITK", 1), ("scikit-fmm", 2), ("eikonalfm", 2)],
        ),
    }
    figure, rows = Figure((10, 3.8)), []
    for panel, (title, (cases, entrants)) in zip(figure.subplots(1, 2), contests.items(), strict=True):
        for solver, order in entrants:
            curve, name = [], f"{solver}, order {order}"
            for nodes, (problem, expected) in zip(sizes, cases, strict=True):
                # The iterative method takes minutes on larger grids.
                too_large = solver == "fim-python" and nodes > tabled
                if too_large or (outcome := run_solver(solver, order, problem, peer_python)) is None:
                    break
                error = np.abs(outcome.distances - expected).mean()
                curve.append((outcome.seconds, error))
                if nodes == tabled:
                    rows.append(
                        [title, name, f"{1e3 * outcome.seconds:.0f}", f"{outcome.bytes / 1e6:.1f}", f"{error:.1e}"]
                    )
            if curve:
                panel.loglog(*np.transpose(curve), "o-" if solver == OURS else ".--", label=name)
        panel.set(title=title, xlabel="Seconds", ylabel="Mean error")
        panel.legend()
    write_plot(figure, "error-against-time.png")
    write_table(PAGE, "errors", [f"At {tabled}²", "Solver", "ms", "MB", "Mean error"], rows)


def main() -> None:
    parts = {part.__name__: part for part in (maps, peers, isotropic, errors)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peer-python", default=sys.executable, help="the interpreter that has the peers")
    parser.add_argument("--only", nargs="+", choices=list(parts), default=list(parts))
    arguments = parser.parse_args()
    for name in arguments.only:
        parts[name](arguments.peer_python)


if __name__ == "__main__":
    main()
