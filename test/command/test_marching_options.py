"""--periodic, --drift and --turn-cost reach the solver, in the image's own axes and unit."""

import numpy as np
import pytest
from samples import positions, read, read_csv, write


def test_a_periodic_axis_gives_the_short_way_round(fmlbr):
    write("flat.nrrd", np.ones((20, 30), np.float32), spacing=(2, 1))
    for option, expected in [("x", (2, 19)), ("y", (58, 1)), ("x --periodic y", (2, 1))]:
        fmlbr(f"distance flat.nrrd --from 0,0 --periodic {option} -o d.nrrd")
        assert (read("d.nrrd")[0, 29], read("d.nrrd")[19, 0]) == pytest.approx(expected)
    assert "is 2D" in fmlbr.refuses("distance flat.nrrd --from 0,0 --periodic z -o d.nrrd")


def test_a_periodic_axis_of_a_coronal_slice_is_that_of_the_file(fmlbr):
    write("slice.nrrd", np.ones((20, 1, 30), np.float32))
    fmlbr("distance slice.nrrd --from 0,0,0 --periodic z -o d.nrrd")
    assert (read("d.nrrd")[0, 0, 29], read("d.nrrd")[19, 0, 0]) == pytest.approx((29, 1))


def test_a_path_runs_on_across_the_seam_and_through_a_way_point_beyond_it(fmlbr):
    write("flat.nrrd", np.ones((9, 30), np.float32))
    fmlbr("path flat.nrrd --from 26,4 --via 2,4 --to 8,4 --periodic x -o p.csv")
    points = positions(read_csv("p.csv"))
    np.testing.assert_allclose(points[[0, -1]], [(26, 4), (38, 4)])
    assert 0 <= np.diff(points[:, 0]).min() <= np.diff(points[:, 0]).max() < 3
    assert read_csv("p.csv")["distance"][-1] == pytest.approx(12)


def test_a_drift_is_physical_and_makes_one_way_dearer_than_the_other(fmlbr):
    place = {"spacing": (2, 2), "direction": [0, -1, 1, 0]}
    write("flat.mha", np.ones((21, 21), np.float32), **place)
    write("drift.mha", np.tile(np.float32([0, 0.5]), (21, 21, 1)), vector=True, **place)
    fmlbr("distance flat.mha --index --from 10,10 --drift drift.mha -o d.mha")
    assert read("d.mha")[10, [20, 0]] == pytest.approx((30, 10), rel=0.01)
    assert "image of vectors" in fmlbr.refuses("distance flat.mha --from 0,0 --drift flat.mha -o d.mha")
    write("gale.mha", np.tile(np.float32([0, 1.5]), (21, 21, 1)), vector=True, **place)
    assert "drift" in fmlbr.refuses("distance flat.mha --from 0,0 --drift gale.mha -o d.mha")
    assert "drift.mha" in fmlbr.refuses("distance flat.mha --from 0,0 --drift drift.mha -o drift.mha")


def test_a_turn_cost_adds_its_length_for_each_radian_of_a_corner(fmlbr):
    corridor = np.zeros((40, 40), np.float32)
    corridor[3:6, 3:36] = corridor[3:36, 33:36] = 1
    write("corner.mha", corridor)
    costs = []
    for length in (0, 20):
        fmlbr(f"path corner.mha --from 4,4 --to 34,34 --turn-cost {length} -o p.csv")
        costs.append(read_csv("p.csv")["distance"][-1])
    assert costs[1] - costs[0] == pytest.approx(20 * np.pi / 2, rel=0.3)


@pytest.mark.parametrize("line", ["path --turn-cost 2", "trace --turn-cost 2", "path --drift volume.mha"])
def test_options_for_2d_are_refused_on_a_volume(fmlbr, line):
    write("volume.mha", np.ones((9, 9, 9), np.float32))
    assert f"{line.split()[1]} is for 2D" in fmlbr.refuses(f"{line} volume.mha --from 1,1,1 --to 5,5,5 -o p.csv")
