"""Presses the keys of examples/endoscopy.py on the phantom. It needs a display."""

import runpy
import sys
from pathlib import Path

import numpy as np
import vtk
from vtkmodules.util.numpy_support import vtk_to_numpy

viewer = runpy.run_path(str(Path(__file__).parents[2] / "examples" / "endoscopy.py"))["Viewer"](sys.argv[1])
viewer.window.SetSize(240, 240)
viewer.interactor.Initialize()
viewer.window.Render()


def press(key, point=(0, 0, 0)):
    viewer.renderer.SetWorldPoint(*point, 1)
    viewer.renderer.WorldToDisplay()
    x, y, _ = viewer.renderer.GetDisplayPoint()
    viewer.interactor.SetEventInformation(round(x), round(y), 0, 0, key, 0, key)
    viewer.interactor.KeyPressEvent()
    viewer.interactor.CharEvent()


def grab():
    screen = vtk.vtkWindowToImageFilter()
    screen.SetInput(viewer.window)
    screen.ShouldRerenderOff()
    screen.ReadFrontBufferOff()
    screen.Update()
    return vtk_to_numpy(screen.GetOutput().GetPointData().GetScalars()).astype(int)


def share_of_red(pixels):
    return np.mean(pixels[:, 0] > 1.3 * pixels[:, 2] + 2)


assert grab().max() > 100 and share_of_red(grab()) == 0, "the volume is not drawn"

ends = np.array([(32, 32, 5), (12, 20, 75)])
for end in ends:
    press("t", end)
assert np.abs(viewer.line.points[[0, -1]] - ends).max() < 2, viewer.line.points[[0, -1]]
assert 0.005 < share_of_red(grab()) < 0.2, "the wall is not drawn"

frames = []
viewer.window.AddObserver("EndEvent", lambda *_: frames.append(share_of_red(grab())))
press("v")
assert len(frames) > 20 and np.median(frames) > 0.9, "the wall does not surround the camera"
assert frames[-1] < 0.2, "the camera did not come back"
