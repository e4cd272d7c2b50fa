"""Draws the paper's test 4 with VTK."""

from pathlib import Path

import vtk
from problems import Array, Problem
from vtk.util.numpy_support import numpy_to_vtk


def draw_helix(problem: Problem, distances: Array, path: Array, file: Path) -> None:
    """The surface at distance 2 on the left, and the path on the right."""
    image = vtk.vtkImageData()
    image.SetDimensions(distances.shape[::-1])
    image.SetSpacing(problem.image.spacing)
    image.SetOrigin(problem.image.origin)
    image.GetPointData().SetScalars(numpy_to_vtk(distances.ravel()))
    surface, outline = vtk.vtkFlyingEdges3D(), vtk.vtkOutlineFilter()
    surface.SetInputData(image)
    surface.SetValue(0, 2.0)
    outline.SetInputData(image)

    points, line, tube = vtk.vtkPoints(), vtk.vtkPolyLineSource(), vtk.vtkTubeFilter()
    points.SetData(numpy_to_vtk(path, deep=True))
    line.SetPoints(points)
    tube.SetInputConnection(line.GetOutputPort())
    tube.SetRadius(0.015)
    tube.SetNumberOfSides(10)

    window = vtk.vtkRenderWindow()
    window.SetOffScreenRendering(True)
    window.SetSize(800, 460)
    for left, shape, colour in ((0.0, surface, (0.55, 0.7, 0.9)), (0.5, tube, (0.85, 0.1, 0.25))):
        renderer = vtk.vtkRenderer()
        renderer.SetViewport(left, 0, left + 0.5, 1)
        renderer.SetBackground(1, 1, 1)
        for source, shade in ((shape, colour), (outline, (0.5, 0.5, 0.5))):
            mapper, actor = vtk.vtkPolyDataMapper(), vtk.vtkActor()
            mapper.SetInputConnection(source.GetOutputPort())
            mapper.ScalarVisibilityOff()
            actor.SetMapper(mapper)
            actor.GetProperty().SetColor(shade)
            renderer.AddActor(actor)
        renderer.GetActiveCamera().SetPosition(3, -8, 3)
        renderer.GetActiveCamera().SetViewUp(0, 0, 1)
        renderer.ResetCamera()
        window.AddRenderer(renderer)
    window.Render()
    shot, writer = vtk.vtkWindowToImageFilter(), vtk.vtkPNGWriter()
    shot.SetInput(window)
    writer.SetInputConnection(shot.GetOutputPort())
    writer.SetFileName(str(file))
    writer.Write()
