"""Shows a volume, traces between two picked points, and flies through the vessel. Usage: endoscopy.py scan.mha

Point at a bright vessel and press T, at each of its ends. Then press V to fly through it, and Q to quit.
"""

import sys
import tempfile
import time
from pathlib import Path

import fmlbr
import numpy as np
import SimpleITK
import vtk
from numpy.typing import NDArray
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy


class Viewer:
    def __init__(self, file: str) -> None:
        self.image = SimpleITK.ReadImage(file)
        self.picks: list[NDArray[np.float64]] = []
        self.line: fmlbr.Line | None = None

        self.voxels = vtk.vtkImageData()
        self.voxels.SetDimensions(self.image.GetSize())
        self.voxels.SetSpacing(self.image.GetSpacing())
        self.voxels.SetOrigin(self.image.GetOrigin())
        self.voxels.SetDirectionMatrix(self.image.GetDirection())
        self.voxels.GetPointData().SetScalars(numpy_to_vtk(SimpleITK.GetArrayViewFromImage(self.image).ravel()))

        self.renderer = vtk.vtkRenderer()
        self.volume = self.add_volume()
        self.wall = self.add_actor(colour=(0.9, 0.35, 0.3), opacity=0.5)
        self.centerline = self.add_actor(colour=(1.0, 1.0, 0.2), opacity=1.0)
        self.renderer.GetActiveCamera().SetPosition(0, -1, 0)
        self.renderer.GetActiveCamera().SetViewUp(0, 0, 1)
        self.renderer.ResetCamera()

        # A lamp on the camera, as on an endoscope.
        lamp = vtk.vtkLight()
        lamp.SetLightTypeToHeadlight()
        lamp.PositionalOn()
        lamp.SetConeAngle(180)
        self.renderer.AddLight(lamp)

        self.window = vtk.vtkRenderWindow()
        self.window.SetWindowName("T: pick an end of a vessel    V: fly through it    Q: quit")
        self.window.SetSize(700, 700)
        self.window.AddRenderer(self.renderer)
        self.interactor = vtk.vtkRenderWindowInteractor()
        self.interactor.SetRenderWindow(self.window)
        self.interactor.SetInteractorStyle(vtk.vtkInteractorStyleTrackballCamera())
        self.interactor.AddObserver("KeyPressEvent", self.on_key)

    def add_volume(self) -> vtk.vtkVolume:
        background, brightest = np.percentile(SimpleITK.GetArrayViewFromImage(self.image), [50, 100])
        ramp, white = vtk.vtkPiecewiseFunction(), vtk.vtkColorTransferFunction()
        ramp.AddSegment(background, 0, brightest, 0.6)
        white.AddRGBPoint(background, 1, 1, 1)
        mapper = vtk.vtkSmartVolumeMapper()
        mapper.SetInputData(self.voxels)
        mapper.SetBlendModeToMaximumIntensity()
        volume = vtk.vtkVolume()
        volume.SetMapper(mapper)
        volume.GetProperty().SetColor(white)
        volume.GetProperty().SetScalarOpacity(ramp)
        volume.GetProperty().SetInterpolationTypeToLinear()
        self.renderer.AddVolume(volume)
        return volume

    def add_actor(self, colour: tuple[float, float, float], opacity: float) -> vtk.vtkActor:
        actor = vtk.vtkActor()
        actor.SetMapper(vtk.vtkPolyDataMapper())
        actor.GetMapper().SetInputData(vtk.vtkPolyData())
        actor.GetMapper().ScalarVisibilityOff()
        actor.GetProperty().SetColor(colour)
        actor.GetProperty().SetOpacity(opacity)
        actor.GetProperty().SetAmbient(0.2)
        actor.GetProperty().SetLineWidth(3)
        self.renderer.AddActor(actor)
        return actor

    def on_key(self, _interactor: object, _event: str) -> None:
        key = self.interactor.GetKeySym().lower()
        if key == "t":
            self.pick(*self.interactor.GetEventPosition())
        elif key == "v" and self.line is not None:
            self.fly(self.line.points)

    def pick(self, x: int, y: int) -> None:
        """Takes the middle of the brightest stretch of the line of sight."""
        ends = []
        for depth in (0, 1):
            self.renderer.SetDisplayPoint(x, y, depth)
            self.renderer.DisplayToWorld()
            ends.append(self.renderer.GetWorldPoint()[:3])
        sight = np.linspace(ends[0], ends[1], 2000)
        samples = vtk.vtkPolyData()
        samples.SetPoints(vtk.vtkPoints())
        samples.GetPoints().SetData(numpy_to_vtk(sight))
        probe = vtk.vtkProbeFilter()
        probe.SetInputData(samples)
        probe.SetSourceData(self.voxels)
        probe.Update()
        inside = vtk_to_numpy(probe.GetValidPoints())
        if len(inside) == 0:
            return
        values = vtk_to_numpy(probe.GetOutput().GetPointData().GetScalars())[inside].astype(float)
        stretches = np.cumsum(values < (values.max() + np.median(values)) / 2)
        self.picks.append(sight[inside[stretches == stretches[values.argmax()]]].mean(axis=0))
        if len(self.picks) % 2 == 0:
            self.trace(*self.picks[-2:])

    def trace(self, start: NDArray[np.float64], end: NDArray[np.float64]) -> None:
        with tempfile.TemporaryDirectory() as folder:
            line_file, wall_file = Path(folder, "line.vtp"), Path(folder, "wall.vtp")
            (self.line,) = fmlbr.trace(self.image, start, [end], vessels="bright", output=line_file, surface=wall_file)
            for actor, file in ((self.centerline, line_file), (self.wall, wall_file)):
                reader = vtk.vtkXMLPolyDataReader()
                reader.SetFileName(str(file))
                normals = vtk.vtkPolyDataNormals()
                normals.SetInputConnection(reader.GetOutputPort())
                normals.SplittingOff()
                normals.Update()
                actor.GetMapper().SetInputData(normals.GetOutput())
        self.window.Render()

    def fly(self, points: NDArray[np.float64]) -> None:
        """Moves the camera along the centerline, inside the wall, and then back to where it was."""
        outside, camera = self.renderer.GetActiveCamera(), vtk.vtkCamera()
        camera.SetViewAngle(90)
        camera.SetClippingRange(0.1 * min(self.image.GetSpacing()), self.voxels.GetLength())
        self.show(camera, inside=True)
        for here, ahead in zip(points, points[6:], strict=False):
            camera.SetPosition(here)
            camera.SetFocalPoint(ahead)
            camera.OrthogonalizeViewUp()
            self.window.Render()
            time.sleep(0.02)
        self.show(outside, inside=False)
        self.window.Render()

    def show(self, camera: vtk.vtkCamera, inside: bool) -> None:
        self.renderer.SetActiveCamera(camera)
        self.volume.SetVisibility(not inside)
        self.centerline.SetVisibility(not inside)
        self.wall.GetProperty().SetOpacity(1.0 if inside else 0.5)


if __name__ == "__main__":
    viewer = Viewer(sys.argv[1])
    viewer.window.Render()
    viewer.interactor.Start()
