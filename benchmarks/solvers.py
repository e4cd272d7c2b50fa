"""Runs one solver once, in a process of its own, so that its peak memory can be read. Needs Linux.

The field is a .npy file of speeds or of upper triangles of tensors, indexed [z, y, x], with square pixels.
"""

import argparse
import importlib
import json
import re
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
# A solver prepares what a user would have at hand, and returns the call to be timed. The seed is indexed [z, y, x].
Solver = Callable[[Any, Array, float, tuple[int, ...], int], Callable[[], Array]]


def unpack(field: Array) -> Array:
    """Whole matrices, along the array's axes."""
    size = field.ndim - 1
    matrices = np.empty((*field.shape[:-1], size, size), field.dtype)
    rows, columns = np.triu_indices(size)
    matrices[..., rows, columns] = matrices[..., columns, rows] = field
    return matrices[..., ::-1, ::-1]


def ours(fmlbr: Any, field: Array, spacing: float, seed: tuple[int, ...], order: int) -> Callable[[], Array]:
    return lambda: fmlbr.distance(field, [seed[::-1]], index=True, spacing=spacing, order=order, threads=2)


def hamilton(_: Any, field: Array, spacing: float, seed: tuple[int, ...], order: int) -> Callable[[], Array]:
    job = importlib.import_module(f"HFMpy.HFM_Riemann{len(seed)}").HFMIO()
    job.set_string("arrayOrdering", "RowMajor")
    job.set_array("dims", np.array(field.shape[:-1], float))
    job.set_array("seeds", spacing * (np.array([seed]) + 0.5))
    job.set_array("metric", np.ascontiguousarray(unpack(field)[(..., *np.tril_indices(len(seed)))], float))
    settings = {"gridScale": spacing, "exportValues": 1, "verbosity": 0, "order": order}
    for key, value in (settings | ({"factoringRadius": 10} if order == 2 else {})).items():
        job.set_scalar(key, value)

    def run() -> Array:
        job.run()
        return job.get_array("values")

    return run


def iterative(fimpy: Any, field: Array, spacing: float, seed: tuple[int, ...], _: int) -> Callable[[], Array]:
    """It takes a 2D mesh, with the inverse of the metric on each triangle."""
    nodes = np.arange(field[..., 0].size).reshape(field.shape[:2])
    a, b, c, d = (corner.ravel() for corner in (nodes[:-1, :-1], nodes[:-1, 1:], nodes[1:, 1:], nodes[1:, :-1]))
    triangles = np.concatenate([np.stack([a, b, c], 1), np.stack([a, c, d], 1)])
    tensors = np.linalg.inv(unpack(field).reshape(-1, 2, 2)[triangles].mean(1))
    points = spacing * np.indices(nodes.shape).reshape(2, -1).T

    def run() -> Array:
        solver = fimpy.create_fim_solver(points, triangles, tensors, device="cpu")
        return solver.comp_fim(np.array([nodes[seed]]), np.zeros(1)).reshape(nodes.shape)

    return run


def itk(sitk: Any, field: Array, spacing: float, seed: tuple[int, ...], _: int) -> Callable[[], Array]:
    image = sitk.GetImageFromArray(field)
    image.SetSpacing([spacing] * len(seed))
    return lambda: sitk.GetArrayFromImage(sitk.FastMarching(image, [seed[::-1]]))


def scikit(skfmm: Any, field: Array, spacing: float, seed: tuple[int, ...], order: int) -> Callable[[], Array]:
    level = np.ones(field.shape)
    level[seed] = 0
    return lambda: skfmm.travel_time(level, field, spacing, order=order)


def factored(module: Any, field: Array, spacing: float, seed: tuple[int, ...], order: int) -> Callable[[], Array]:
    steps = (spacing,) * len(seed)
    if order == 1:
        return lambda: module.fast_marching(field, seed, steps, order)
    cone = module.distance(field.shape, steps, seed, indexing="ij")
    return lambda: cone * module.factored_fast_marching(field, seed, steps, order)


def mixed(pykonal: Any, field: Array, spacing: float, seed: tuple[int, ...], _: int) -> Callable[[], Array]:
    """It is always 3D, and of order 2 wherever it can be."""
    node = (*seed, 0)[:3]

    def run() -> Array:
        solver = pykonal.EikonalSolver(coord_sys="cartesian")
        solver.velocity.min_coords = 0, 0, 0
        solver.velocity.node_intervals = (spacing,) * 3
        solver.velocity.npts = np.atleast_3d(field).shape
        solver.velocity.values = np.atleast_3d(field)
        solver.traveltime.values[node] = 0
        solver.unknown[node] = False
        solver.trial.push(*node)
        solver.solve()
        return solver.traveltime.values.reshape(field.shape)

    return run


SOLVERS: dict[str, tuple[str, Solver]] = {
    "FastMarchingLBR": ("fmlbr", ours),
    "HamiltonFastMarching": ("HFMpy", hamilton),
    "fim-python": ("fimpy", iterative),
    "ITK": ("SimpleITK", itk),
    "scikit-fmm": ("skfmm", scikit),
    "eikonalfm": ("eikonalfm", factored),
    "pykonal": ("pykonal", mixed),
}
NOT_INSTALLED = 3


def read_memory(key: str) -> int:
    return 1024 * int(re.findall(rf"{key}:\s*(\d+)", Path("/proc/self/status").read_text())[0])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds field.npy and job.json; gets distances.npy and cost.json")
    folder = parser.parse_args().folder
    job = json.loads((folder / "job.json").read_text())
    name, prepare = SOLVERS[job["solver"]]
    try:
        module = importlib.import_module(name)
    except ImportError:
        raise SystemExit(NOT_INSTALLED) from None
    run = prepare(module, np.load(folder / "field.npy"), job["spacing"], tuple(job["seed"]), job["order"])
    Path("/proc/self/clear_refs").write_text("5")
    before, start = read_memory("VmRSS"), time.perf_counter()
    distances = run()
    cost = {"seconds": time.perf_counter() - start, "bytes": read_memory("VmHWM") - before}
    (folder / "cost.json").write_text(json.dumps(cost))
    np.save(folder / "distances.npy", distances)


if __name__ == "__main__":
    main()
