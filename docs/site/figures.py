"""Draws the figures of the tutorial, the measures and the method into docs/images, with the product itself."""

import itertools
import runpy
from pathlib import Path
from typing import Any

import fmlbr
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.collections import LineCollection
from numpy.typing import NDArray
from scipy import ndimage
from skimage import data, draw

ROOT = Path(__file__).resolve().parents[2]
IMAGES = ROOT / "docs" / "images"
TURN = np.linspace(0, 2 * np.pi, 100)


def make_panels(*titles: str, height: float = 3.2) -> Any:
    panels = plt.subplots(1, len(titles), figsize=(12, height), layout="constrained")[1]
    for panel, title in zip(panels, titles, strict=True):
        panel.set(title=title, aspect="equal")
        panel.axis("off")
    return panels


def save(name: str) -> None:
    plt.savefig(IMAGES / name, dpi=85)
    plt.close()


def get_ellipse(tensor: NDArray[np.float64]) -> NDArray[np.float64]:
    """The steps of cost 1."""
    values, axes = np.linalg.eigh(tensor)
    return np.asarray(np.c_[np.cos(TURN), np.sin(TURN)] / np.sqrt(values) @ axes.T)


def draw_tutorial() -> None:
    example = runpy.run_path(str(ROOT / "examples" / "stenosis.py"))
    scan, mask = example["make_images"]()
    (line,) = fmlbr.trace(scan, example["INLET"], example["OUTLETS"][:1], picture=IMAGES / "tutorial-artery.png")
    fmlbr.straighten(scan, line, picture=IMAGES / "tutorial-straight.png")
    fmlbr.centerlines(mask, example["INLET"], picture=IMAGES / "tutorial-graph.png")

    sections, narrowing = line.sections, line.narrowing
    assert sections and narrowing
    plt.figure(figsize=(9, 3), layout="constrained")
    plt.plot(sections.length, np.where(sections.regular, 2 * np.sqrt(sections.area / np.pi), np.nan))
    ends = [narrowing.diameter, narrowing.reference_diameter]
    plt.plot([narrowing.length] * 2, ends, "o--", color="tab:red")
    plt.annotate("reference", (narrowing.length, ends[1] + 0.3), ha="center")
    plt.annotate(f"{narrowing.percent_by_diameter:.0f}% by diameter", (narrowing.length, ends[0] - 0.7), ha="center")
    plt.gca().set(xlabel="length along the line (mm)", ylabel="diameter (mm)", ylim=(0, 7))
    save("narrowing.png")


def draw_stencils() -> None:
    panels = make_panels("Anisotropy 1.5", "Anisotropy 4", "Anisotropy 12", "The update", height=2.6)
    along = np.array([np.cos(0.42), np.sin(0.42)])
    for panel, ratio in zip(panels, (1.5, 4, 12, 4), strict=True):
        tensor = ratio * np.eye(2) + (1 / ratio - ratio) * np.outer(along, along)
        base = np.array([[1, 0], [0, 1], [-1, -1]])
        while acute := [
            pair for pair in itertools.permutations(range(3)) if base[pair[0]] @ tensor @ base[pair[1]] > 0
        ]:
            i, j, k = acute[0]
            base[i], base[k] = -base[i], base[i] - base[j]
        corners = np.array(sorted([*base, *-base], key=lambda corner: np.arctan2(corner[1], corner[0])))
        panel.plot(*np.mgrid[-5:6, -3:4].reshape(2, -1), ".", color="0.6")
        panel.fill(*corners.T, color="tab:blue", alpha=0.25)
        panel.plot(*corners[[*range(6), 0]].T, "o-", color="tab:blue")
        panel.plot(0, 0, "ko")
        if panel is not panels[-1]:
            panel.plot(*get_ellipse(tensor).T, color="tab:red")
    source = (corners[0] + corners[1]) / 2
    panels[-1].plot(*corners[:2].T, color="tab:orange", linewidth=4)
    panels[-1].annotate("", (0, 0), source, arrowprops={"arrowstyle": "->", "linewidth": 2})
    panels[-1].set(xlim=(-2.7, 2.7), ylim=(-1.6, 1.6))
    save("method-stencils.png")


def draw_paths() -> None:
    """On Mikael Häggström's photograph of a retina (CC0), which scikit-image ships."""
    photo = data.retina()[230:490, 330:590]
    start, ends = (21, 158), [(240, 32)]
    metric = fmlbr.metric(photo, vessels="dark")
    panels = make_panels("The image", "Steps of equal cost", "The distance from a point", "A cheapest path")
    for panel in panels[[0, 1, 3]]:
        panel.imshow(photo)
    places = np.mgrid[5:260:5, 5:260:5].reshape(2, -1).T
    ellipses = [get_ellipse(metric[y, x][[[0, 1], [1, 2]]]) for x, y in places]
    shown = places[:, None] + 4 * np.array(ellipses) / np.abs(ellipses).max()
    panels[1].add_collection(LineCollection(list(shown), colors="navy", linewidths=0.7))
    panels[1].set(xlim=(0, 110), ylim=(190, 80))
    distance = fmlbr.distance(metric, [start])
    panels[2].imshow(distance)
    panels[2].contour(distance, 25, colors="white", linewidths=0.4)
    for line in fmlbr.path(metric, start, ends):
        panels[3].plot(*line.points.T, color="navy", marker="o", markevery=[0, -1])
    save("method-paths.jpg")


def draw_shape() -> None:
    mask = np.zeros((110, 200), bool)
    mask[draw.ellipse(55, 90, 36, 46)] = True
    mask[draw.ellipse(52, 90, 24, 32)] = False
    for first, last, radius in [((55, 12), (55, 50), 8), ((52, 130), (22, 185), 5), ((52, 130), (92, 182), 4)]:
        for centre in np.linspace(first, last, 60):
            mask[draw.disk(centre, radius)] = True
    panels = make_panels("The mask", "The depth of each pixel", "Centerlines and regular sections", height=2.6)
    panels[0].imshow(mask, cmap="gray")
    panels[1].imshow(ndimage.distance_transform_edt(mask))
    panels[2].imshow(mask, cmap="gray", vmin=-1)
    for branch in fmlbr.centerlines(mask).branches:
        assert branch.sections
        across = np.gradient(branch.points, axis=0)[:, ::-1] * (1, -1)
        across *= (branch.sections.width / 2 / np.linalg.norm(across, axis=1))[:, None]
        cuts = np.stack([branch.points - across, branch.points + across], axis=1)[branch.sections.regular]
        panels[2].add_collection(LineCollection(list(cuts[::4]), linewidths=0.8))
        panels[2].plot(*branch.points.T, color="tab:red")
    save("method-shape.png")


if __name__ == "__main__":
    draw_stencils()
    draw_paths()
    draw_shape()
    draw_tutorial()
