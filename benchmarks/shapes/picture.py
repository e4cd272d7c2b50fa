"""Draws docs/images/measured-tree.jpg: a generated mask, with the lines and measures that `centerlines` gives."""

import json
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import SimpleITK as sitk
import vtk
from compare import COMMAND, ROOT
from matplotlib import colormaps
from matplotlib.figure import Figure
from shapes import Array, draw, grow_tree
from vtk.util.numpy_support import vtk_to_numpy

SIZE = 1300, 1100
DIAMETERS = 2.0, 11.0


def render(mask: Path, lines: Path) -> tuple[Array, Any]:
    """The picture, and a function that gives the place of a point in it."""
    image, wall, smooth = vtk.vtkMetaImageReader(), vtk.vtkFlyingEdges3D(), vtk.vtkWindowedSincPolyDataFilter()
    image.SetFileName(str(mask))
    wall.SetInputConnection(image.GetOutputPort())
    wall.SetValue(0, 0.5)
    smooth.SetInputConnection(wall.GetOutputPort())
    smooth.SetPassBand(0.02)
    normals, graph, tubes = vtk.vtkPolyDataNormals(), vtk.vtkXMLPolyDataReader(), vtk.vtkTubeFilter()
    normals.SetInputConnection(smooth.GetOutputPort())
    graph.SetFileName(str(lines))
    tubes.SetInputConnection(graph.GetOutputPort())
    tubes.SetRadius(0.55)
    tubes.SetNumberOfSides(12)

    colours = vtk.vtkColorTransferFunction()
    for share in np.linspace(0, 1, 16):
        colours.AddRGBPoint(np.interp(share, (0, 1), DIAMETERS) / 2, *colormaps["plasma"](share)[:3])
    renderer, window = vtk.vtkRenderer(), vtk.vtkRenderWindow()
    for source in (normals, tubes):
        mapper, actor = vtk.vtkPolyDataMapper(), vtk.vtkActor()
        mapper.SetInputConnection(source.GetOutputPort())
        mapper.SetScalarVisibility(source is tubes)
        mapper.SetScalarModeToUsePointFieldData()
        mapper.SelectColorArray("Radius")
        mapper.SetLookupTable(colours)
        actor.SetMapper(mapper)
        actor.GetProperty().SetColor(0.55, 0.68, 0.8)
        actor.GetProperty().SetOpacity(1 if source is tubes else 0.22)
        renderer.AddActor(actor)
    renderer.SetBackground(1, 1, 1)
    renderer.GetActiveCamera().SetPosition(0.15, -1, 0.1)
    renderer.GetActiveCamera().SetViewUp(0, 0, 1)
    renderer.ResetCamera()
    renderer.GetActiveCamera().Zoom(1.42)
    window.SetOffScreenRendering(True)
    window.SetSize(*SIZE)
    window.AddRenderer(renderer)
    window.Render()
    shot = vtk.vtkWindowToImageFilter()
    shot.SetInput(window)
    shot.Update()

    def project(point: list[float]) -> tuple[float, float]:
        view = window.GetRenderers().GetFirstRenderer()
        view.SetWorldPoint(*point, 1)
        view.WorldToDisplay()
        return view.GetDisplayPoint()[:2]

    return vtk_to_numpy(shot.GetOutput().GetPointData().GetScalars()).reshape(SIZE[1], SIZE[0], 3), project


def main() -> None:
    tree = grow_tree(5, 5.0)
    tree[2].radii *= 1 - 0.55 * np.exp(-(np.linspace(-5.5, 4.5, len(tree[2].radii)) ** 2))
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        sitk.WriteImage(draw(tree), folder / "mask.mha")
        call = "centerlines mask.mha -o lines.vtp --report report.json --sections sections.csv"
        subprocess.run([COMMAND, *call.split()], cwd=folder, check=True)
        picture, project = render(folder / "mask.mha", folder / "lines.vtp")
        report = json.loads((folder / "report.json").read_text())
        sections = np.genfromtxt(folder / "sections.csv", delimiter=",", names=True)

    figure = Figure((11, 5.2), layout="constrained")
    axes = figure.subplot_mosaic([["tree", "plot"], ["tree", "table"]], width_ratios=(1.45, 1))
    axes["tree"].imshow(picture, origin="lower")
    axes["tree"].axis("off")
    key = axes["tree"].scatter([], [], c=[], cmap="plasma", vmin=DIAMETERS[0], vmax=DIAMETERS[1])
    figure.colorbar(key, axes["tree"].inset_axes((0.03, 0.62, 0.025, 0.34)), label="Diameter (mm)")

    def label(text: str, point: list[float], offset: tuple[int, int]) -> None:
        arrow = {"arrowstyle": "-", "color": "0.3"}
        axes["tree"].annotate(text, project(point), offset, textcoords="offset points", arrowprops=arrow, ha="center")

    branches = report["branches"]
    percents = [(branch.get("narrowing") or {}).get("percent_by_diameter", 0) for branch in branches]
    worst = int(np.argmax(percents))
    narrowing = branches[worst]["narrowing"]
    label(f"{percents[worst]:.0f}% narrowing", narrowing["position"], (75, 35))
    fork = report["junctions"][0]
    label(f"{min(fork['angles']):.0f}° fork", fork["position"], (-65, 25))

    rows = sections[sections["path"] == worst]
    rows = rows[(rows["length"] > 7) & (rows["length"] < rows["length"][-1] - 5)]
    axes["plot"].plot(rows["length"], 2 * np.sqrt(rows["area"] / np.pi), color="#9c179e")
    axes["plot"].axhline(narrowing["reference_diameter"], color="0.5", linestyle=":")
    axes["plot"].set(xlabel=f"Length along branch {worst} (mm)", ylabel="Diameter (mm)", ylim=(0, None))
    axes["plot"].spines[["top", "right"]].set_visible(False)
    cells = [
        [i, f"{branch['length']:.1f}", f"{branch['mean_radius']:.2f}", branch["generation"], f"{percent:.0f}%"]
        for i, (branch, percent) in enumerate(zip(branches[:6], percents, strict=False))
    ]
    columns = ["Branch", "Length", "Radius", "Generation", "Narrowing"]
    table = axes["table"].table(cells, colLabels=columns, bbox=(0, 0, 1, 0.95), cellLoc="center", edges="horizontal")
    table.auto_set_font_size(False)
    table.set_fontsize(9)
    axes["table"].axis("off")
    figure.savefig(ROOT / "docs/images/measured-tree.jpg", dpi=130, pil_kwargs={"quality": 88})


if __name__ == "__main__":
    main()
