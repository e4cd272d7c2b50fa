"""How NumPy arrays go in and come out."""

import tracemalloc

import fmlbr
import numpy as np
import pytest

METRIC = np.array([[5.0, 2.0, -1.0], [2.0, 3.0, 0.5], [-1.0, 0.5, 2.0]])


def test_arrays_are_indexed_z_y_x_while_points_and_spacing_are_x_y_z():
    distances = fmlbr.distance(np.ones((5, 7, 9)), [(8, 4, 3)], spacing=(1, 2, 3))
    assert distances.shape == (5, 7, 9)
    assert distances[1, 2, 8] == 0
    assert [distances[1, 2, 0], distances[1, 6, 8], distances[4, 2, 8]] == pytest.approx([8, 8, 9])


def test_tensor_components_start_with_xx():
    distances = fmlbr.distance(np.full((9, 9, 9, 6), [1.0, 0, 0, 4, 0, 9]), [(0, 0, 0)])
    assert [distances[0, 0, 8], distances[0, 8, 0], distances[8, 0, 0]] == pytest.approx([8, 16, 24])


@pytest.mark.parametrize("dimension", [2, 3])
def test_packed_tensors_and_matrices_give_the_exact_distance(dimension):
    matrix, grid = METRIC[:dimension, :dimension], (31,) * dimension
    packed = matrix[np.triu_indices(dimension)]
    distances = fmlbr.distance(np.broadcast_to(packed, grid + packed.shape), [[15] * dimension])
    assert np.array_equal(distances, fmlbr.distance(np.broadcast_to(matrix, grid + matrix.shape), [[15] * dimension]))
    steps = np.stack(np.indices(grid)[::-1], axis=-1) - 15
    exact = np.sqrt(np.einsum("...i,ij,...j", steps, matrix, steps))
    assert np.abs(distances - exact).mean() < 0.06 * exact.mean()


def test_the_points_tell_a_thin_volume_from_2d_tensors():
    array = np.full((6, 7, 3), [1.0, 0.5, 1.0])
    assert fmlbr.distance(array, [(0, 0)]).shape == (6, 7)
    assert fmlbr.distance(array, [(0, 0, 0)]).shape == (6, 7, 3)


@pytest.mark.parametrize("dtype", [*"?bBhHiIlLqQefdg", ">f4", ">f8", ">i2"])
def test_every_real_type_is_taken(dtype):
    distances = fmlbr.distance(np.ones((4, 6), dtype), [(0, 0)])
    assert distances[0, 5] == pytest.approx(5)
    if np.dtype(dtype).kind == "f":
        assert distances.dtype == (np.float64 if np.dtype(dtype).itemsize >= 8 else np.float32)


@pytest.mark.parametrize(
    "view", [np.transpose, np.asfortranarray, np.flipud, lambda a: a[::2, 1::3], np.ndarray.tolist]
)
def test_strides_do_not_matter(view):
    speeds = view(np.random.default_rng(0).uniform(1, 2, (20, 30)))
    assert np.array_equal(fmlbr.distance(speeds, [(1, 2)]), fmlbr.distance(np.array(speeds, order="C"), [(1, 2)]))


def test_a_contiguous_array_is_not_copied():
    speeds = np.ones((500, 500), np.float32)
    speeds.flags.writeable = False
    tracemalloc.start()
    distances = fmlbr.distance(speeds, [(0, 0)])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < speeds.nbytes / 10
    assert distances.flags.writeable


def test_the_input_is_left_as_it_was():
    tensors = np.full((8, 8, 8, 6), METRIC[np.triu_indices(3)], np.float32)
    before = tensors.copy()
    image = fmlbr.Image(tensors, (1, 1, 1), direction=[[0, 1, 0], [-1, 0, 0], [0, 0, 1]])
    fmlbr.distance(image, [(0, 0, 0)], field="diffusion", tensor_frame="image")
    assert np.array_equal(tensors, before)


def test_a_colour_array_is_a_photograph():
    picture = np.full((40, 60, 3), [200, 120, 60], np.uint8)
    picture[18:23, :, 1] = 70
    lines = fmlbr.trace(picture, (5, 20), [(55, 20)])
    assert lines.settings["vessels"] == "dark"
    assert lines[0].points[:, 1] == pytest.approx(20, abs=0.5)
    assert fmlbr.metric(picture).shape == (40, 60, 3)


@pytest.mark.parametrize("shape", [(5,), (0, 5), (4, 4, 4, 5), (2, 2, 2, 2, 2, 2)])
def test_an_impossible_shape_is_named(shape):
    with pytest.raises(fmlbr.InputError, match="shape"):
        fmlbr.distance(np.ones(shape), [(0, 0)])


@pytest.mark.parametrize("image", [None, {}, np.ones((4, 4), complex), np.ma.masked_equal(np.eye(4), 0)])
def test_what_is_no_image_is_a_type_error(image):
    with pytest.raises(TypeError, match="the field"):
        fmlbr.distance(image, [(0, 0)])


def test_a_matrix_that_is_not_symmetric_is_refused():
    with pytest.raises(fmlbr.InputError, match="symmetric"):
        fmlbr.distance(np.full((5, 5, 2, 2), [[2.0, 1.0], [-1.0, 2.0]]), [(0, 0)])
