"""Every wrapped instance, through ITK's own Python wrapping. scripts/test-wrapping runs this file.

Images are views of arrays, since the script's small ITK leaves out the class that copies them.
"""

import itk
import numpy as np
import pytest

METRIC = np.array([[5.0, 2.0, -1.0], [2.0, 3.0, 0.5], [-1.0, 0.5, 2.0]])
REALS = [(itk.F, np.float32), (itk.D, np.float64)]
RADIUS = 3


@pytest.fixture(params=[2, 3], ids="{}D".format)
def dimension(request):
    return request.param


@pytest.fixture(params=REALS, ids=["float", "double"])
def real(request):
    return request.param


@pytest.fixture(params=["tensors", "speeds"])
def field(request, dimension, real):
    """A constant field of 21 pixels along x and 15 along the other axes, with its metric."""
    grid = (15,) * (dimension - 1) + (21,)
    if request.param == "speeds":
        return itk.image_view_from_array(np.full(grid, 2, real[1])), np.eye(dimension) / 4
    matrix = METRIC[:dimension, :dimension]
    packed = matrix[np.triu_indices(dimension)]
    image_type = itk.Image[itk.SymmetricSecondRankTensor[real[0], dimension], dimension]
    return itk.image_view_from_array(np.full(grid + packed.shape, packed, real[1]), ttype=image_type), matrix


@pytest.fixture(params=[np.uint8, np.float32, np.float64], ids=lambda dtype: dtype.__name__)
def scan(request, dimension):
    """A bright tube along x, whose axis passes through 12 on the other axes."""
    across = np.indices((25,) * (dimension - 1) + (40,))[:-1] - 12
    inside = np.clip(RADIUS + 0.5 - np.sqrt((across**2).sum(axis=0)), 0, 1)
    return itk.image_view_from_array((20 + 200 * inside).astype(request.param))


def on_axis(x, dimension):
    return [x, 12, 12][:dimension]


def test_distances_have_the_right_shape_type_and_values(field, dimension, real):
    image, matrix = field
    seed = [10, 7, 7][:dimension]
    distances = itk.array_from_image(itk.fast_marching_lbr_image_filter(image, trial_point=seed))
    steps = np.stack(np.indices(distances.shape)[::-1], axis=-1) - seed
    exact = np.sqrt(np.einsum("...i,ij,...j", steps, matrix, steps))
    assert (distances.shape, distances.dtype) == ((15,) * (dimension - 1) + (21,), real[1])
    assert np.abs(distances - exact).mean() < 0.1 * exact.mean()


def test_seeds_come_as_nodes_indices_or_points_and_give_labels_lengths_and_directions(field, dimension, real):
    node_type = itk.LevelSetNode[real[0], dimension]
    node, nodes = node_type(), itk.VectorContainer[itk.UI, node_type].New()
    node.SetIndex([0, 7, 7][:dimension])
    node.SetValue(0.25)
    nodes.InsertElement(0, node)

    marching = itk.FastMarchingLBRImageFilter.New(
        field[0], trial_points=nodes, generate_label_image=True, generate_path_length_image=True
    )
    marching.AddTrialIndex([10, 7, 7][:dimension], 0.5)
    marching.AddTrialPoint([20.0, 7.0, 7.0][:dimension])
    marching.SetGenerateDirectionImage(True)
    marching.Update()
    row = (7,) * (dimension - 1)
    assert itk.array_from_image(marching.GetOutput())[row][::10] == pytest.approx([0.25, 0.5, 0])
    assert len(set(itk.array_from_image(marching.GetLabelImage())[row][::10])) == 3
    assert itk.array_from_image(marching.GetPathLengthImage())[row][2] == pytest.approx(2, rel=0.2)
    assert abs(marching.GetDirectionImage().GetPixel([2, 7, 7][:dimension])[0]) > 0
    assert marching.GetStopReason() == itk.FastMarchingLBREnums.StopReason_Exhausted


def test_a_path_joins_its_points(field, dimension):
    image, matrix = field
    start, end = np.array([2.0, 3.0, 4.0][:dimension]), np.array([18.0, 11.0, 9.0][:dimension])
    paths = itk.FastMarchingLBRMinimalPathFilter.New(image, start_point=start.tolist(), end_point=end.tolist())
    paths.Update()
    vertices = paths.GetOutput(0).GetVertexList()
    assert list(vertices.GetElement(0)) == pytest.approx(start)
    assert list(vertices.GetElement(vertices.Size() - 1)) == pytest.approx(end)
    assert paths.GetDistances(0)[-1] == pytest.approx(np.sqrt((end - start) @ matrix @ (end - start)), rel=0.1)

    path = itk.fast_marching_lbr_minimal_path_filter(image, start_point=start.tolist(), end_point=end.tolist())
    assert path.GetVertexList().Size() == vertices.Size()


def test_bad_input_raises_with_the_filters_message():
    speeds = itk.image_view_from_array(np.ones((5, 5), np.float32))
    with pytest.raises(RuntimeError, match="outside"):
        itk.fast_marching_lbr_image_filter(speeds, trial_point=[9, 9])


def test_tubularity_peaks_on_the_axis(scan, dimension):
    score, radius = itk.fast_marching_lbr_tubularity_image_filter(scan)
    assert score.GetPixel(on_axis(20, dimension)) > 0.5 > score.GetPixel([20, 1, 1][:dimension])
    assert radius.GetPixel(on_axis(20, dimension)) == pytest.approx(RADIUS, abs=1)


def test_the_vessel_metric_feeds_the_solver_in_one_pipeline(scan, dimension, real):
    metric_type = itk.Image[itk.SymmetricSecondRankTensor[real[0], dimension], dimension]
    metric = itk.FastMarchingLBRVesselMetricImageFilter[type(scan), metric_type].New(scan)
    marching = itk.FastMarchingLBRImageFilter.New(metric.GetOutput(), trial_point=on_axis(20, dimension))
    marching.Update()
    along, across = (marching.GetOutput().GetPixel(index[:dimension]) for index in ([30, 12, 12], [20, 22, 12]))
    assert 3 * along < across


def test_a_centerline_has_the_tubes_radius_and_gives_its_mask(scan, dimension):
    centerline = itk.FastMarchingLBRCenterlineFilter.New(
        scan, start_point=on_axis(4, dimension), end_point=on_axis(35, dimension)
    )
    mask = itk.fast_marching_lbr_tube_mask_filter(scan, tubes=centerline.GetOutput())
    tube = centerline.GetTube(0)
    middle = tube.GetPoint(tube.GetNumberOfPoints() // 2)
    assert middle.GetPositionInWorldSpace()[1] == pytest.approx(12, abs=0.3)
    assert middle.GetRadiusInWorldSpace() == pytest.approx(RADIUS, abs=0.5)
    assert centerline.GetFoundPolarity() == itk.FastMarchingLBRVesselEnums.Polarity_Bright
    assert [mask.GetPixel([20, y, 12][:dimension]) for y in (12, 14, 17)] == [1, 1, 0]


def test_a_tree_from_one_end_is_one_tube(scan, dimension):
    group = itk.fast_marching_lbr_vessel_tree_filter(scan, root_point=on_axis(1, dimension))
    assert group.GetNumberOfChildren(99) == 1


def test_a_photograph_turns_grey_with_its_vessel_darker():
    colours = np.full((20, 30, 3), [200, 120, 60], np.uint8)
    colours[9:12, :, 1] = 70
    photograph = itk.image_view_from_array(colours, ttype=itk.Image[itk.RGBPixel[itk.UC], 2])
    grey = itk.array_from_image(itk.fast_marching_lbr_color_to_grey_image_filter(photograph))
    assert grey.shape == (20, 30)
    assert grey[10, 15] < grey[2, 15]


def test_periodic_axes_and_a_drift_reach_the_solver():
    speeds = itk.image_view_from_array(np.ones((21, 21), np.float32))
    around = itk.fast_marching_lbr_image_filter(speeds, trial_point=[0, 0], periodic_axes=[True, False])
    assert (around.GetPixel([20, 0]), around.GetPixel([0, 20])) == pytest.approx((1, 20))
    drift = itk.Image[itk.Vector[itk.D, 2], 2].New()
    drift.SetRegions([21, 21])
    drift.Allocate()
    drift.FillBuffer([0.5, 0])
    windy = itk.fast_marching_lbr_image_filter(speeds, trial_point=[10, 10], drift_image=drift)
    assert windy.GetPixel([20, 10]) == pytest.approx(15, rel=0.01)


def test_a_centerline_has_sections_and_a_sound_one_no_warning(scan, dimension):
    centerline = itk.FastMarchingLBRCenterlineFilter.New(
        scan, start_point=on_axis(4, dimension), end_point=on_axis(35, dimension)
    )
    centerline.Update()
    assert list(centerline.GetEndPoint()) == on_axis(35, dimension)
    expected = 2 * RADIUS if dimension == 2 else np.pi * RADIUS**2
    assert np.median(centerline.GetAreas(0)) == pytest.approx(expected, rel=0.2)
    assert centerline.GetWarning() == ""


def test_a_mask_gives_a_centerline_along_which_the_scan_is_straightened(scan, dimension):
    mask = itk.image_view_from_array((itk.array_view_from_image(scan) > 120).astype(np.uint8))
    lines = itk.FastMarchingLBRMaskCenterlinesFilter.New(mask)
    lines.Update()
    assert lines.GetNumberOfTubes() == 1
    straight = itk.fast_marching_lbr_straighten_image_filter(scan, tube=lines.GetTube(0))
    pixels = itk.array_view_from_image(straight)
    assert pixels[tuple(size // 2 for size in pixels.shape)] == pytest.approx(220, abs=1)
    assert pixels.min() < 30
