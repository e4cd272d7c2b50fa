"""One field of tensors gives the same distances in every order and frame."""

from pathlib import Path

import nibabel
import numpy as np
import pytest
from samples import FORK_2D, FORK_3D, OBLIQUE, UNREACHED, read, tubes, write
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonDataModel import vtkImageData
from vtkmodules.vtkIOLegacy import vtkStructuredPointsWriter

FACTORS = np.random.default_rng(4).normal(size=(5, 6, 7, 3, 3))
TENSORS = (FACTORS @ FACTORS.swapaxes(-1, -2) + np.eye(3)).astype(np.float32)
SPACING = np.array([1, 1.5, 2])
RAS = np.diag([-1.0, -1, 1])
ORDERS = {
    "fsl": "00 01 02 11 12 22",
    "dipy": "00 01 11 02 12 22",
    "mrtrix": "00 11 22 01 02 12",
    "vtk": "00 11 22 01 12 02",
}


def pack(axes, order="fsl"):
    """The components of TENSORS along the columns of `axes`."""
    turned = axes.T @ TENSORS @ axes
    return np.stack([turned[..., int(i), int(j)] for i, j in ORDERS[order].split()], axis=-1).astype(np.float32)


def assert_same_distances(fmlbr, call, direction, field="metric"):
    write("plain.mha", pack(np.eye(3)), SPACING, None, direction, vector=True)
    fmlbr(f"distance plain.mha --field {field} --index --from 3,3,2 -o expected.mha")
    done = fmlbr(f"distance {call} --field {field} --index --from 3,3,2 -o actual.mha")
    np.testing.assert_allclose(read("actual.mha"), read("expected.mha"), rtol=1e-4)
    return done.stdout


def nifti(components, direction):
    return nibabel.Nifti1Image(components.transpose(2, 1, 0, 3), nibabel.affines.from_matvec(RAS @ direction * SPACING))


def test_a_metric_is_physical_and_a_diffusion_tensor_is_its_inverse(fmlbr):
    write("m.mha", np.tile(np.float32([4, 0, 9]), (4, 4, 1)), direction=[0, -1, 1, 0], vector=True)
    for options, expected in [("", (9, 6)), ("--tensor-frame image", (6, 9)), ("--field diffusion", (1, 1.5))]:
        fmlbr(f"distance m.mha --from 0,0 -o d.mha {options}")
        assert (read("d.mha")[0, 3], read("d.mha")[3, 0]) == pytest.approx(expected)


@pytest.mark.parametrize("handedness", [1, -1])
@pytest.mark.parametrize("layout", ["fsl", "mrtrix", "dipy"])
def test_six_volumes_follow_the_custom_of_their_layout(fmlbr, layout, handedness):
    direction = OBLIQUE * [1, handedness, 1]
    axes = {"dipy": direction, "mrtrix": RAS, "fsl": direction * [-handedness, 1, 1]}[layout]
    nifti(pack(axes, layout), direction).to_filename("t.nii.gz")
    assert "--tensor-layout" in fmlbr.refuses("distance t.nii.gz --index --from 1,1,1 -o d.mha")
    assert "axes" in assert_same_distances(fmlbr, f"t.nii.gz --tensor-layout {layout}", direction, "diffusion")


@pytest.mark.parametrize("frame", ["", "--tensor-frame physical"])
def test_a_nifti_symmetric_matrix_is_along_the_image_axes_unless_told(fmlbr, frame):
    volumes = nifti(pack(np.eye(3) if frame else OBLIQUE, "dipy"), OBLIQUE)
    image = nibabel.Nifti1Image(volumes.get_fdata()[:, :, :, None], volumes.affine)
    image.header.set_intent("symmetric matrix", (3,))
    image.to_filename("t.nii")
    assert_same_distances(fmlbr, f"t.nii {frame}", OBLIQUE)


def write_nrrd(values, kind, frame=None, components_last=False):
    def vectors(matrix):
        return " ".join(f"({x},{y},{z})" for x, y, z in matrix.T)

    fields = {
        "sizes": (values.shape[-1], "7 6 5"),
        "kinds": (kind, "space space space"),
        "space directions": ("none", vectors(RAS @ OBLIQUE * SPACING)),
    }
    header = "NRRD0005\ntype: float\ndimension: 4\nspace: RAS\nendian: little\nencoding: raw\n"
    header += "".join(f"{key}: {b} {a}\n" if components_last else f"{key}: {a} {b}\n" for key, (a, b) in fields.items())
    header += "" if frame is None else f"measurement frame: {vectors(RAS @ frame)}\n"
    values = np.moveaxis(values, -1, 0) if components_last else values
    Path("t.nrrd").write_bytes(f"{header}\n".encode() + values.astype("<f4").tobytes())


def test_nrrd_follows_its_measurement_frame_or_else_its_space(fmlbr):
    write_nrrd(pack(OBLIQUE.T), "3D-symmetric-matrix", OBLIQUE.T)
    assert "measurement frame" in assert_same_distances(fmlbr, "t.nrrd", OBLIQUE)
    write_nrrd(pack(RAS), "3D-symmetric-matrix", components_last=True)
    assert_same_distances(fmlbr, "t.nrrd", OBLIQUE)
    write_nrrd((RAS @ TENSORS @ RAS).reshape(5, 6, 7, 9), "3D-matrix")
    assert_same_distances(fmlbr, "t.nrrd", OBLIQUE)


def test_the_mask_of_a_nrrd_is_a_mask(fmlbr):
    values = np.insert(pack(RAS), 0, 1, axis=-1)
    values[:, 2, 1:4, 0] = 0
    values[0, 2, 2] = 0
    write_nrrd(values, "3D-masked-symmetric-matrix")
    fmlbr("distance t.nrrd --index --from 0,0,0 -o d.mha")
    np.testing.assert_array_equal(read("d.mha") == UNREACHED, values[..., 0] == 0)
    write("mask.mha", values.any(axis=-1).astype(np.uint8), SPACING, None, OBLIQUE)
    assert "--mask replaces" in fmlbr("distance t.nrrd --index --from 0,0,0 --mask mask.mha -o d.mha").stdout
    np.testing.assert_array_equal(read("d.mha") != UNREACHED, read("mask.mha"))


@pytest.mark.parametrize("components", [6, 9])
def test_vtk_tensors_have_their_own_order(fmlbr, components):
    grid = vtkImageData()
    grid.SetDimensions(7, 6, 5)
    grid.SetSpacing(SPACING)
    values = pack(np.eye(3), "vtk") if components == 6 else TENSORS
    grid.GetPointData().SetTensors(numpy_to_vtk(values.reshape(-1, components), deep=True))
    writer = vtkStructuredPointsWriter()
    writer.SetInputData(grid)
    writer.SetFileName("t.vtk")
    writer.SetFileTypeToBinary()
    writer.Write()
    assert_same_distances(fmlbr, "t.vtk", np.eye(3))


@pytest.mark.parametrize(("words", "is_diffusion"), [("DTI", True), ("dtifit", True), ("a vessel metric", False)])
def test_tensors_that_are_called_diffusion_get_a_warning_unless_the_field_is_given(fmlbr, words, is_diffusion):
    image = nibabel.Nifti1Image(pack(np.eye(3), "dipy").transpose(2, 1, 0, 3)[:, :, :, None], np.eye(4))
    image.header.set_intent("symmetric matrix", (3,), name=words)
    image.to_filename("t.nii")
    header = "NRRD0004\ntype: float\ndimension: 4\nsizes: 6 7 6 5\nkinds: 3D-symmetric-matrix domain domain domain\n"
    header += f"endian: little\nencoding: raw\ncontent: {words}\n\n"
    Path("t.nrrd").write_bytes(header.encode() + pack(np.eye(3)).astype("<f4").tobytes())
    for name in ["t.nii", "t.nrrd"]:
        assert ("diffusion" in fmlbr(f"distance {name} --index --from 1,1,1 -o d.nrrd").stderr) == is_diffusion
        assert fmlbr(f"distance {name} --field metric --index --from 1,1,1 -o d.nrrd").stderr == ""


def test_a_slice_of_diffusion_tensors_has_the_metric_of_its_plane(fmlbr):
    write("slice.mha", pack(np.eye(3))[:1], vector=True)
    metric = np.linalg.inv(TENSORS[0])
    write("plane.mha", metric[..., [0, 0, 1], [0, 1, 1]], vector=True)
    fmlbr("distance slice.mha --field diffusion --from 1,1 -o actual.mha")
    fmlbr("distance plane.mha --from 1,1 -o expected.mha")
    np.testing.assert_allclose(read("actual.mha")[0], read("expected.mha"), rtol=1e-4)


def test_invalid_tensors_are_an_error_or_counted_walls(fmlbr):
    values = pack(np.eye(3))
    values[1, 2, 3] = 0
    values[4, 5, 6, 0] = -1
    write("t.mha", values, vector=True)
    for options in ["", "--field diffusion --invalid error"]:
        assert "--invalid wall" in fmlbr.refuses(f"distance t.mha --from 0,0,0 -o d.mha {options}")
    for options in ["--invalid wall", "--field diffusion"]:
        assert "warning: 2 pixels" in fmlbr(f"distance t.mha --from 0,0,0 -o d.mha {options}").stderr
        assert (read("d.mha") == UNREACHED).sum() == 2
    assert "invalid tensor" in fmlbr.refuses("path t.mha --invalid wall --from 0,0,0 --to 3,2,1 -o p.csv")


def test_what_is_no_field_is_refused(fmlbr):
    write("vectors.mha", np.ones((4, 4, 4, 3), np.float32), vector=True)
    assert "3 values a pixel" in fmlbr.refuses("distance vectors.mha --from 0,0,0 -o d.mha")
    write("skew.mha", FACTORS.reshape(5, 6, 7, 9), vector=True)
    assert "not symmetric" in fmlbr.refuses("distance skew.mha --from 0,0,0 -o d.mha")
    assert "distance or path" in fmlbr.refuses("segment skew.mha -o d.mha")


@pytest.mark.parametrize("frame", ["", "--tensor-frame image", "--tensor-frame physical"])
@pytest.mark.parametrize("kind", ["plane", "axial slice", "oblique slice", "volume"])
def test_a_written_metric_reads_back_the_same_from_every_format(fmlbr, kind, frame):
    plane = tubes((50, 64), FORK_2D)
    array, direction = {
        "plane": (plane, [0.6, 0.8, 0.8, -0.6]),
        "axial slice": (plane[None], [0.6, -0.8, 0, 0.8, 0.6, 0, 0, 0, 1]),
        "oblique slice": (plane[None], OBLIQUE),
        "volume": (tubes((18, 26, 32), FORK_3D), OBLIQUE),
    }[kind]
    write("image.mha", array, SPACING[: array.ndim], None, direction)
    source = "--index --from " + ("9,20,12" if kind == "volume" else "12,40")
    fmlbr("metric image.mha --radius 1:5 -o plain.mha")
    fmlbr(f"distance plain.mha {source} -o expected.mha")
    fmlbr(f"metric image.mha --radius 1:5 -o m.mha -o m.nrrd -o m.nii {frame}")
    for name in [f"m.mha {frame}", "m.nrrd", f"m.nii {frame}"]:
        fmlbr(f"distance {name} {source} -o actual.mha")
        # Rounding to floats may tip a tensor to another stencil, which moves a few pixels by the scheme's own error.
        assert np.isclose(read("actual.mha"), read("expected.mha"), rtol=1e-3).mean() > 0.998, name
        np.testing.assert_allclose(read("actual.mha"), read("expected.mha"), rtol=0.05, err_msg=name)


@pytest.mark.parametrize(("shape", "fork"), [((50, 64), FORK_2D), ((18, 26, 32), FORK_3D)])
def test_vtk_takes_a_metric_unless_it_would_lose_its_direction(fmlbr, shape, fork):
    write("image.mha", tubes(shape, fork))
    fmlbr("metric image.mha -o m.vtk -o m.mha")
    for name in ["vtk", "mha"]:
        fmlbr(f"distance m.{name} --from {','.join('3' * len(shape))} -o {name}.mha")
    np.testing.assert_array_equal(read("vtk.mha"), read("mha.mha"))
    write("image.mha", tubes(shape, fork), direction=-np.eye(len(shape)))
    assert "direction" in fmlbr.refuses("metric image.mha -o m.vtk")


def test_one_brain_written_by_five_tools_gives_the_same_distances(fmlbr, data):
    folder = data / "tensors-brain"
    calls = [
        "teem_tensor.nrrd",
        "itk_tensor.nrrd",
        "itk_tensor.nii.gz",
        "itk_tensor.mha --tensor-frame image",
        "dipy_tensor_symmatrix.nii.gz",
    ]
    calls += ["dipy_tensor_fsl_order.nii.gz --tensor-layout fsl", "mrtrix_tensor.nii.gz --tensor-layout mrtrix"]
    maps = []
    for call in calls:
        name, *options = call.split()
        fmlbr(
            "distance --field diffusion --index --from 40,40,20 -o d.nrrd --mask",
            folder / "mask.nii.gz",
            folder / name,
            *options,
        )
        maps.append(read("d.nrrd"))
    reached = (np.max(maps, axis=0) < UNREACHED) & (maps[0] > 0)
    assert reached.sum() > 47000
    for call, other in zip(calls, maps, strict=True):
        assert np.median(np.abs(other[reached] / maps[0][reached] - 1)) < 0.02, call
