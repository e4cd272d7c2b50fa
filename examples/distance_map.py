"""The distance from a point, in a 2D image of metric tensors. Usage: distance_map.py metric.mha X Y distance.mha"""

import sys

import fmlbr

metric, x, y, output = sys.argv[1:]
distances = fmlbr.distance(metric, [(float(x), float(y))], output=output)
print(f"The farthest pixel is at {distances.array.max():.4g}")
