"""write_files.py COMMAND FOLDER: writes what the neighbours are to read, from a tree on an oblique grid."""

import json
import os
import runpy
import subprocess
import sys
from pathlib import Path

import numpy as np
import SimpleITK as sitk
from scipy.spatial.transform import Rotation

shapes = runpy.run_path(str(Path(__file__).resolve().parents[2] / "benchmarks/shapes/shapes.py"))
command = Path(sys.argv[1]).resolve()
os.chdir(sys.argv[2])

tubes = shapes["grow_tree"](3, 3.0)
mask = shapes["draw"](tubes, margin=5)
turn, shift = Rotation.from_rotvec([0.3, -0.2, 0.5]).as_matrix(), np.array([40.0, -70.0, 25.0])
mask.SetDirection(turn.ravel().tolist())
mask.SetOrigin((turn @ mask.GetOrigin() + shift).tolist())
axes = [tube.axis @ turn.T + shift for tube in tubes]
Path("truth.json").write_text(json.dumps({"axes": [a.tolist() for a in axes], "radii": [t.radii[0] for t in tubes]}))
sitk.WriteImage(mask, "shape.nii.gz")
scan = sitk.SmoothingRecursiveGaussian(300 * sitk.Cast(mask, sitk.sitkFloat32), 0.4)
sitk.WriteImage(sitk.AdditiveGaussianNoise(scan, 5, 0, 1), "scan.nii.gz")

root = "--from=" + ",".join(map(str, axes[0][0]))
surfaces = ["wall.vtp", "wall.vtk", "wall.stl", "wall.ply", "wall.obj"]
calls = [
    "centerlines shape.nii.gz -o centerlines.vtp -o centerlines.mrk.json",
    "centerlines shape.nii.gz --root-to-tip -o centerlines-tips.vtp",
    f"segment scan.nii.gz {root} --root-to-tip -o segment-tips.vtp",
    f"segment scan.nii.gz {root} -o segment.vtp -o segment.mrk.json -o mask.nrrd -o mask.nii.gz -o mask.mha",
    *(f"segment scan.nii.gz {root} --surface {name}" for name in surfaces),
]
for call in calls:
    subprocess.run([command, *call.split(), "--quiet"], check=True)
