"""Sato's filter, then the cheapest route, with scikit-image. Usage: baseline.py IMAGE x,y[,z] x,y[,z]..."""

import sys

import numpy as np
import SimpleITK
from skimage import filters, graph

image = SimpleITK.ReadImage(sys.argv[1])
pixels = SimpleITK.GetArrayFromImage(image).astype(np.float32)
is_photograph = image.GetDimension() == 2
score = filters.sato(pixels[..., 1] if is_photograph else pixels, sigmas=(1, 2, 3, 4, 6), black_ridges=is_photograph)
cost = 1 / (score / score.max() + 0.01)
start, *ends = (image.TransformPhysicalPointToIndex([float(x) for x in word.split(",")])[::-1] for word in sys.argv[2:])
for end in ends:
    print(len(graph.route_through_array(cost, start, end)[0]))
