"""vmtk's centerlines of a mask or a surface. It runs in vmtk's own Python.

vmtk_peer.py SHAPE OUT.csv X,Y,Z(start) X,Y,Z(end)...   prints the seconds of the centerline step alone
"""

import sys
import time

import numpy as np
import vtk
from vmtk import vmtkcenterlines
from vtk.util.numpy_support import vtk_to_numpy


def read_surface(file: str) -> vtk.vtkPolyData:
    """A mask goes the way of vmtk's tutorial: marching cubes, and Taubin's smoothing with its settings."""
    reader = vtk.vtkXMLPolyDataReader() if file.endswith(".vtp") else vtk.vtkMetaImageReader()
    reader.SetFileName(file)
    reader.Update()
    if file.endswith(".vtp"):
        return reader.GetOutput()
    cubes = vtk.vtkMarchingCubes()
    cubes.SetInputData(reader.GetOutput())
    cubes.SetValue(0, 0.5)
    smoother = vtk.vtkWindowedSincPolyDataFilter()
    smoother.SetInputConnection(cubes.GetOutputPort())
    smoother.SetNumberOfIterations(30)
    smoother.SetPassBand(0.1)
    smoother.NormalizeCoordinatesOn()
    smoother.Update()
    return smoother.GetOutput()


def main() -> None:
    file, output, *points = sys.argv[1:]
    numbers = [float(number) for point in points for number in point.split(",")]
    job = vmtkcenterlines.vmtkCenterlines()
    job.Surface = read_surface(file)
    job.SeedSelectorName, job.SourcePoints, job.TargetPoints, job.LogOn = "pointlist", numbers[:3], numbers[3:], 0
    start = time.perf_counter()
    job.Execute()
    print(f"\n{time.perf_counter() - start}")
    lines = job.Centerlines
    places = vtk_to_numpy(lines.GetPoints().GetData())
    radii = vtk_to_numpy(lines.GetPointData().GetArray("MaximumInscribedSphereRadius"))
    rows = []
    for path in range(lines.GetNumberOfCells()):
        cell = lines.GetCell(path)
        ids = [cell.GetPointId(i) for i in range(cell.GetNumberOfPoints())]
        rows += [(path, *places[i], radii[i]) for i in ids]
    np.savetxt(output, rows, delimiter=",", header="path,x,y,z,radius", comments="")


if __name__ == "__main__":
    main()
