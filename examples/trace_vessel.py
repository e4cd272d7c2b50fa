"""The mask of the vessel between two points. Usage: trace_vessel.py scan.mha X Y Z X Y Z mask.mha"""

import sys

import fmlbr
import SimpleITK

numbers = [float(word) for word in sys.argv[2:8]]
lines = fmlbr.trace(SimpleITK.ReadImage(sys.argv[1]), numbers[:3], [numbers[3:]], with_mask=True)
SimpleITK.WriteImage(lines.mask, sys.argv[8])
for point, radius in zip(lines[0].points, lines[0].radii, strict=True):
    print(point, "radius", radius)
