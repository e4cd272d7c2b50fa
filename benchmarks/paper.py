"""Runs the tests of Mirebeau's paper, and rewrites the tables and plots of docs/paper.md."""

import argparse
import time
import warnings
from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np
from helix_picture import draw_helix
from manual import DOCS, write_plot, write_table
from matplotlib.figure import Figure
from problems import (
    SMOOTH_TESTS,
    Array,
    Problem,
    compute_reference,
    helix,
    measure_errors,
    seismic,
    solve_exponential,
    spiral,
    surface,
    swirl,
)
from published import EXPONENTIAL_ROWS, SMOOTH_ERRORS, SWEEP_ERRORS
from scipy.ndimage import map_coordinates

PAGE = "paper.md"
SCHEMES = {"lbr": "FM-LBR", "fm8": "FM-8", "agsi": "AGSI", "maoum": "MAOUM"}
LARGEST_AGSI = 501


def run_timed(problem: Problem, **options: Any) -> tuple[Array, float]:
    start = time.perf_counter()
    distances = problem.solve(**options)
    return distances, time.perf_counter() - start


def format_errors(errors: tuple[float, ...], digits: int = 2) -> str:
    return " / ".join(f"{error:.{digits}f}" for error in errors)


@cache
def get_reference(test: str) -> Array:
    return compute_reference(*SMOOTH_TESTS[test], zoom=8)


def smooth() -> None:
    """Tests 1 and 2 with each scheme and at second order, and their level lines."""
    rows, second_rows = [], []
    figure = Figure((12, 3.2))
    panels = figure.subplots(1, 4)
    for (test, (make, nodes)), panel in zip(SMOOTH_TESTS.items(), panels[:3], strict=True):
        problem, reference = make(nodes), get_reference(test)
        for scheme, name in SCHEMES.items():
            distances, seconds = run_timed(problem, scheme=scheme)
            ours, theirs = measure_errors(distances, reference), SMOOTH_ERRORS[test][scheme]
            change = f"{ours[1] / theirs[1] - 1:+.0%}"
            rows.append([test, name, format_errors(theirs), format_errors(ours), change, f"{1e3 * seconds:.0f}"])
        errors = [format_errors(measure_errors(problem.solve(order=order), reference), 3) for order in (1, 2)]
        second_rows.append([test, *errors])
        panel.contour(problem.solve(), 20, extent=(-0.5, 0.5, -0.5, 0.5), linewidths=0.8)
        panel.set(title=f"Test {test}", aspect=1)
    panels[3].contour(spiral(1001).solve(), 20, extent=(-1, 1, -1, 1), linewidths=0.8)
    panels[3].set(title="Test 3", aspect=1)
    write_plot(figure, "level-lines.png")
    write_table(PAGE, "smooth", ["Test", "Scheme", "Paper", "Here", "Mean, against the paper", "ms"], rows)
    write_table(PAGE, "second order", ["Test", "Order 1", "Order 2"], second_rows)


def sweep() -> None:
    """Test 1 at each angle."""
    degrees = np.arange(0, 46, 3.75)
    errors: dict[str, list[tuple[float, float]]] = {scheme: [] for scheme in SCHEMES}
    for angle in np.radians(degrees):
        reference = compute_reference(partial(surface, angle=angle), 293, zoom=4)
        for scheme in SCHEMES:
            errors[scheme].append(measure_errors(surface(293, angle).solve(scheme=scheme), reference))
    figure = Figure((8, 3))
    for column, panel in enumerate(figure.subplots(1, 2)):
        for scheme, name in SCHEMES.items():
            panel.plot(degrees, np.array(errors[scheme])[:, column], ".-", label=name)
        panel.set(xlabel="Angle, degrees", ylabel=("Largest", "Mean")[column] + " error x 100", ylim=0)
    figure.axes[0].legend(ncols=2)
    write_plot(figure, "angle-sweep.png")
    rows = [
        [name, format_errors(SWEEP_ERRORS[scheme]), format_errors(tuple(np.mean(errors[scheme], 0)))]
        for scheme, name in SCHEMES.items()
    ]
    write_table(PAGE, "sweep", ["Scheme", "Paper", "Here"], rows)


def convergence() -> None:
    """The mean error of each order as the grid is refined."""
    rows = []
    for test, (make, _) in SMOOTH_TESTS.items():
        reference = make(4097).solve(order=2)
        for order in (1, 2):
            zooms = (32, 16, 8, 4)
            means = [measure_errors(make(4096 // z + 1).solve(order=order), reference[::z, ::z])[1] for z in zooms]
            rate = np.log2(means[-2] / means[-1])
            rows.append([test, order, *(f"{mean:.4f}" for mean in means), f"{rate:.2f}"])
    write_table(PAGE, "convergence", ["Test", "Order", "129 nodes", "257", "513", "1025", "Rate"], rows)


def tubes() -> None:
    """Test 3: errors, times and paths."""
    methods: dict[str, dict[str, Any]] = {SCHEMES[scheme]: {"scheme": scheme} for scheme in ("lbr", "fm8", "agsi")}
    methods["FM-LBR, thin tubes"] = {"thin_tubes": True}
    reference = spiral(4001).solve(thin_tubes=True)
    sizes, shown = [121, 171, 251, 351, 501, 701, 1001, 1201], [171, 501, 1001]
    curves, paths = Figure((11, 3.2)), Figure((10, 7.7))
    curve_panels, path_panels = curves.subplots(1, 3), paths.subplots(len(shown), len(methods))
    band = spiral(1001).image.array[..., 1] != 0
    rows = []
    for column, (name, options) in enumerate(methods.items()):
        results, ends = [], {}
        for nodes in [size for size in sizes if name != "AGSI" or size <= LARGEST_AGSI]:
            distances, seconds = run_timed(spiral(nodes), **options)
            expected = map_coordinates(reference, np.indices(distances.shape) * 4000 / (nodes - 1), order=1)
            results.append((nodes, seconds, *np.divide(measure_errors(distances, expected), 100)))
            ends[nodes] = f"{distances[0, -1]:.3f}"
        for place, panel in enumerate(curve_panels):
            panel.loglog(*np.array(results)[:, [0, place + 1]].T, ".-", label=name)
            panel.set(xlabel="Nodes a side", ylabel=("Seconds", "Largest error", "Mean error")[place])
            panel.set_xticks([120, 300, 600, 1200], ["120", "300", "600", "1200"])
            panel.set_xticks([], minor=True)
        for nodes, panel in zip(shown, path_panels[:, column], strict=True):
            panel.set_axis_off()
            if nodes in ends:
                panel.imshow(band, "Greys", vmax=4, origin="lower", extent=(-1, 1, -1, 1))
                panel.plot(*spiral(nodes).follow((1, -1), **options).points.T, color="crimson", linewidth=1)
                panel.set_title(f"{name}, {nodes} nodes")
        rows.append([name, *(ends.get(nodes, "") for nodes in shown)])
    curve_panels[1].legend()
    write_plot(curves, "spiral-curves.png")
    write_plot(paths, "spiral-paths.png")
    header = [f"Distance of (1, -1); the reference gives {reference[0, -1]:.3f}", *(f"{n} nodes" for n in shown)]
    write_table(PAGE, "spiral", header, rows)


def volume() -> None:
    """Test 4."""
    problem, rows = helix(), []
    for name, thin_tubes in (("FM-LBR", False), ("FM-LBR, thin tubes", True)):
        distances, seconds = run_timed(problem, thin_tubes=thin_tubes)
        line = problem.follow((0, 0, 3), thin_tubes=thin_tubes)
        rows.append([name, f"{line.distances[-1]:.3f}", f"{line.length:.1f}", f"{seconds:.1f}"])
        if not thin_tubes:
            draw_helix(problem, distances, line.points, DOCS / "images" / "helix.png")
    write_table(PAGE, "helix", ["", "Distance of (0, 0, 3)", "Euclidean length of its path", "Seconds"], rows)


def exponential() -> None:
    """Test 5."""
    rows = []
    for row in EXPONENTIAL_ROWS:
        results = {scheme: solve_exponential(*row.parameters, scheme) for scheme in row.errors}
        errors = [format_errors(pair) for scheme in results for pair in (row.errors[scheme], results[scheme][1:])]
        kappa, theta, phi, _ = row.parameters
        rows.append([kappa, f"{theta:.2f}", f"{phi:.2f}", f"{results['lbr'][0]:.2f}", *errors])
    header = ["κ", "θ", "φ", "K0/K1", "FM-LBR, paper", "FM-LBR, here", "AGSI, paper", "AGSI, here"]
    write_table(PAGE, "exponential", header, rows)


def anisotropy() -> None:
    """Time against anisotropy."""
    ratios, rows = [1, 3, 10, 30, 100, 300, 1000], []
    cases: dict[str, Callable[[float], Problem]] = {
        "Test 2, 1001²": lambda ratio: seismic(1001, np.float32, ratio),
        "Swirl, 100³": lambda ratio: swirl(100, np.float32, ratio),
    }
    for name, make in cases.items():
        problems = [make(ratio) for ratio in ratios]
        costs = [min(run_timed(problem)[1] for _ in range(2)) / problem.count_pixels() for problem in problems]
        rows.append([name, *(f"{1e9 * cost:.0f}" for cost in costs)])
    write_table(PAGE, "anisotropy", ["Nanoseconds a pixel, at an anisotropy of", *map(str, ratios)], rows)


def main() -> None:
    parts = {part.__name__: part for part in (smooth, sweep, convergence, tubes, volume, exponential, anisotropy)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=list(parts), default=list(parts))
    warnings.filterwarnings("ignore", ".*FM-8")
    for name in parser.parse_args().only:
        parts[name]()


if __name__ == "__main__":
    main()
