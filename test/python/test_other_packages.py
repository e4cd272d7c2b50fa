"""Images of itk and SimpleITK, and life in one process with them and vtk."""

import gc
import pickle
import subprocess
import sys

import fmlbr
import itk
import numpy as np
import pytest
import SimpleITK

pytestmark = pytest.mark.filterwarnings("ignore:builtin type:DeprecationWarning")

SPEEDS = np.random.default_rng(0).uniform(1, 2, (6, 7, 8)).astype(np.float32)
SPACING, ORIGIN = (0.65, 0.8, 3.0), (-10.0, 20.0, 5.0)
DIRECTION = np.array([[0.6, -0.8, 0], [0.8, 0.6, 0], [0, 0, 1]])
SOURCE = ORIGIN + DIRECTION @ np.multiply(SPACING, (2, 3, 4))


def place(image, direction):
    image.SetSpacing(SPACING)
    image.SetOrigin(ORIGIN)
    image.SetDirection(direction)
    return image


def test_each_kind_of_image_gives_its_own_kind_on_the_same_grid(tmp_path):
    simple = place(SimpleITK.GetImageFromArray(SPEEDS), DIRECTION.ravel().tolist())
    SimpleITK.WriteImage(simple, tmp_path / "speeds.mha")
    ours = fmlbr.distance(fmlbr.Image(SPEEDS, SPACING, ORIGIN, DIRECTION), [SOURCE])
    assert ours.array[4, 3, 2] == pytest.approx(0, abs=1e-6)

    read = fmlbr.distance(tmp_path / "speeds.mha", [SOURCE])
    assert read.array == pytest.approx(ours.array, abs=1e-5)
    assert (read.spacing, read.origin) == (SPACING, ORIGIN)

    for image, to_array in (
        (simple, SimpleITK.GetArrayFromImage),
        (place(itk.image_from_array(SPEEDS), itk.matrix_from_array(DIRECTION)), itk.array_from_image),
    ):
        result = fmlbr.distance(image, [SOURCE])
        assert type(result) is type(image)
        assert np.array_equal(to_array(result), ours.array)
        assert list(result.TransformIndexToPhysicalPoint((2, 3, 4))) == pytest.approx(SOURCE)


def test_an_itk_image_keeps_its_start_index():
    image = place(itk.image_from_array(SPEEDS), itk.matrix_from_array(DIRECTION))
    image.SetRegions(itk.ImageRegion[3]((10, -20, 30), (8, 7, 6)))
    point = image.TransformIndexToPhysicalPoint((12, -17, 34))
    for result in (fmlbr.distance(image, [point]), fmlbr.distance(image, [(12, -17, 34)], index=True)):
        assert result.GetPixel((12, -17, 34)) == pytest.approx(0, abs=1e-6)
        assert list(result.GetOrigin()) == pytest.approx(ORIGIN)


def test_an_itk_scan_gives_itk_tensors_and_an_itk_mask(phantom):
    image = itk.imread(phantom.file)
    metric = fmlbr.metric(image)
    assert type(metric) is itk.Image[itk.SymmetricSecondRankTensor[itk.F, 3], 3]
    assert fmlbr.path(metric, phantom.root, phantom.tips)[1].reached
    tree = fmlbr.segment(image, roots=[phantom.root])
    assert type(tree.mask) is type(pickle.loads(pickle.dumps(tree)).mask) is itk.Image[itk.UC, 3]


def test_an_itk_pipeline_is_run_first(phantom):
    readers = [itk.ImageFileReader[itk.Image[itk.SS, 3]].New(FileName=str(phantom.file)) for _ in range(2)]
    for image in (readers[0], readers[1].GetOutput()):
        assert fmlbr.trace(image, phantom.root, (32, 32, 8))[0].reached


def test_an_array_from_itk_is_an_array_and_an_image_without_pixels_is_refused():
    assert type(fmlbr.distance(itk.array_view_from_image(itk.image_from_array(SPEEDS)), [(0, 0, 0)])) is np.ndarray
    with pytest.raises(fmlbr.InputError, match="no pixels"):
        fmlbr.distance(itk.Image[itk.F, 2].New(), [(0, 0)])


@pytest.mark.parametrize("make", [SimpleITK.GetImageFromArray, itk.image_from_array, np.array])
def test_a_kept_march_keeps_its_image_alive(make):
    finder = fmlbr.PathFinder(make(np.ones((1000, 1000), np.float32)), (0, 0))
    gc.collect()
    scribbles = [np.zeros((1000, 1000), np.float32) for _ in range(3)]
    assert finder.to((50, 0))[0].distances[-1] == pytest.approx(50)
    del scribbles


# Each package loads its libraries, reads the same file, and runs a filter on its threads.
USES = {
    "fmlbr": "import fmlbr; fmlbr.trace(file, (32, 32, 5), [(32, 32, 9)], output='line.vtp', surface='wall.vtp')",
    "itk": "import itk; assert itk.imread(file).GetSpacing()[0] == 0.8",
    "SimpleITK": "import SimpleITK as s; assert s.Abs(s.ReadImage(file)).GetDepth() == 80",
    "vtk": "import vtk; r = vtk.vtkMetaImageReader(); r.SetFileName(file); r.Update(); assert r.GetHeight() == 80",
}
# A clash needs two packages, so an order and its reverse try every pair both ways.
ORDERS = [tuple(USES), tuple(reversed(USES))]


@pytest.mark.parametrize("order", ORDERS, ids="-".join)
def test_the_packages_share_a_process_in_any_order(order, phantom, tmp_path):
    uses = [USES[name] for name in order] * 2
    script = "\n".join([f"file = {str(phantom.file)!r}", *uses])
    run = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True)
    assert (run.returncode, run.stderr) == (0, "")
