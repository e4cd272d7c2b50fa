"""The minimal path through a diffusion tensor image. Usage: diffusion_path.py tensors.mha X Y Z X Y Z"""

import sys

import fmlbr

numbers = [float(word) for word in sys.argv[2:8]]
(line,) = fmlbr.path(sys.argv[1], numbers[:3], [numbers[3:]], field="diffusion")
if not line.reached:
    sys.exit("No path joins the points.")
for point in line.points:
    print(*point)
