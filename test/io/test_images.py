"""Images as other programs write them give the distances of a plain file, on the same grid."""

import gzip
import os
import shutil
from pathlib import Path

import nibabel
import numpy as np
import pytest
import SimpleITK as sitk
import tifffile
from PIL import Image
from samples import FORK_2D, OBLIQUE, geometry, positions, read, read_csv, speeds, text, tubes, write
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonDataModel import vtkImageData
from vtkmodules.vtkIOLegacy import vtkStructuredPointsWriter
from vtkmodules.vtkIOXML import vtkXMLImageDataWriter

VOLUME = speeds((4, 5, 6))
PLANE = speeds((20, 33), np.uint8)
PLACE = {"spacing": (0.5, 0.75, 2), "origin": (-10.25, 3, 70), "direction": OBLIQUE}


def assert_reads_as(fmlbr, name, array, **place):
    expected = write("plain.nrrd", array.astype(np.float32), **place)
    source = "--index --from " + ",".join("1" * array.ndim)
    fmlbr(f"distance plain.nrrd {source} -o expected.nrrd")
    fmlbr(f"distance {source} -o actual.nrrd", name)
    np.testing.assert_allclose(read("actual.nrrd"), read("expected.nrrd"), rtol=1e-5)
    np.testing.assert_allclose(geometry(sitk.ReadImage("actual.nrrd")), geometry(expected), atol=1e-5)


@pytest.mark.parametrize("extension", ["nii", "nii.gz", "hdr", "nrrd", "nhdr", "mha", "mhd"])
def test_a_format_is_read_and_written_with_its_geometry(fmlbr, extension):
    image = write(f"in.{extension}", VOLUME, compress=True, **PLACE)
    assert_reads_as(fmlbr, f"in.{extension}", VOLUME, **PLACE)
    assert fmlbr(f"distance plain.nrrd --index --from 1,1,1 -o out.{extension}").stderr == ""
    np.testing.assert_allclose(geometry(sitk.ReadImage(f"out.{extension}")), geometry(image), atol=1e-6)
    np.testing.assert_array_equal(read(f"out.{extension}"), read("expected.nrrd"))


@pytest.mark.parametrize("extension", ["vtk", "tif"])
def test_a_format_that_loses_geometry_gets_a_warning(fmlbr, extension):
    write("in.nrrd", VOLUME, **PLACE)
    assert "direction" in fmlbr(f"distance in.nrrd --index --from 1,1,1 -o out.{extension} -o out.nrrd").stderr
    np.testing.assert_array_equal(read(f"out.{extension}"), read("out.nrrd"))


@pytest.mark.parametrize("extension", ["nii", "nrrd", "mha", "vtk", "tif"])
def test_every_pixel_type_is_read(fmlbr, extension):
    write("plain.nrrd", VOLUME)
    fmlbr("distance plain.nrrd --from 1,1,1 -o expected.nrrd")
    for dtype in ["u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8", "f8"]:
        (tifffile.imwrite if extension == "tif" else write)(
            f"in.{extension}", VOLUME.astype(dtype), **({"photometric": "minisblack"} if extension == "tif" else {})
        )
        fmlbr(f"distance in.{extension} --from 1,1,1 -o actual.nrrd")
        np.testing.assert_allclose(read("actual.nrrd"), read("expected.nrrd"), rtol=1e-5, err_msg=dtype)


@pytest.mark.parametrize("extension", ["nii.gz", "mha", "nrrd", "mhd", "nhdr"])
def test_names_may_have_capitals_blanks_and_accents(fmlbr, extension):
    os.mkdir("données 1")
    write(f"données 1/tête a.{extension}", VOLUME)
    name = f"données 1/tête a.{extension.upper()}"
    os.rename(f"données 1/tête a.{extension}", name)
    assert_reads_as(fmlbr, name, VOLUME)
    fmlbr("distance plain.nrrd --from 1,1,1 -o", f"données 1/é b.{extension.upper()}")
    os.rename(f"données 1/é b.{extension.upper()}", f"données 1/é b.{extension}")
    np.testing.assert_array_equal(read(f"données 1/é b.{extension}"), read("expected.nrrd"))


def test_nifti_may_be_scaled_big_endian_and_in_several_gzip_members(fmlbr):
    header = nibabel.Nifti1Header(endianness=">")
    header.set_data_dtype(np.int16)
    image = nibabel.Nifti1Image((2 * VOLUME.T - 100).astype(np.int16), np.diag([-1, -1, 1, 1]), header)
    image.header.set_slope_inter(0.5, 50)
    content = image.to_bytes()
    Path("in.nii.gz").write_bytes(gzip.compress(content[:400]) + gzip.compress(content[400:]))
    write("in.nii", np.ones_like(VOLUME))
    assert_reads_as(fmlbr, "in.nii.gz", VOLUME)


def test_nifti_with_a_whole_intercept_is_shifted(fmlbr):
    image = nibabel.Nifti1Image((VOLUME.T + 1024).astype(np.uint16), np.diag([-1, -1, 1, 1]))
    image.header.set_slope_inter(1, -1024)
    image.to_filename("in.nii")
    assert_reads_as(fmlbr, "in.nii", VOLUME)


@pytest.mark.parametrize(("qform", "sform"), [(0, 0), (1, 0), (0, 2), (1, 1), (1, 4)])
def test_nifti_lies_where_itk_puts_it(fmlbr, qform, sform):
    image = nibabel.Nifti1Image(VOLUME.T, None)
    image.set_qform(nibabel.affines.from_matvec(np.diag([2, -1, 3]), [1, 2, 3]), qform)
    image.set_sform(nibabel.affines.from_matvec(OBLIQUE * [2, 1, 3], [4, 5, 6]), sform)
    image.to_filename("in.nii")
    fmlbr("distance in.nii --index --from 1,1,1 -o d.mha")
    np.testing.assert_allclose(geometry(sitk.ReadImage("d.mha")), geometry(sitk.ReadImage("in.nii")), atol=1e-5)


@pytest.mark.parametrize("kind", [nibabel.Nifti1Image, nibabel.Nifti2Image])
@pytest.mark.parametrize("order", "<>")
def test_a_nifti_output_repeats_both_transforms_with_their_codes_and_unit(fmlbr, kind, order):
    image = kind(VOLUME.T, None, kind.header_class(endianness=order))
    image.set_qform(nibabel.affines.from_matvec(OBLIQUE * [2, -1, 3], [1, 2, 3]), "scanner")
    image.set_sform(nibabel.affines.from_matvec(np.triu(np.ones((3, 3))), [40, 5, 6]), "mni")
    image.header.set_xyzt_units("mm")
    image.to_filename("in.nii.gz")
    assert "sform" in fmlbr("distance in.nii.gz --index --from 1,1,1 -o d.nii.gz").stderr
    for form in ["get_qform", "get_sform"]:
        (ours, our_code), (theirs, their_code) = (
            getattr(i, form)(coded=True) for i in (nibabel.load("d.nii.gz"), image)
        )
        np.testing.assert_allclose(ours, theirs, atol=1e-5)
        assert our_code == their_code
    place = {"spacing": (2, 1, 3), "origin": (-1, -2, 3), "direction": np.diag([-1, -1, 1]) @ OBLIQUE * [1, -1, 1]}
    assert_reads_as(fmlbr, "in.nii.gz", VOLUME, **place)
    fmlbr("distance in.nii.gz --index --from 1,1,1 --spacing 5 -o d.nii.gz")
    np.testing.assert_allclose(np.linalg.norm(nibabel.load("d.nii.gz").affine[:3, :3], axis=0), 5, rtol=1e-6)


def test_the_affine_of_a_nifti_plane_needs_no_third_axis(fmlbr):
    image = nibabel.Nifti1Image(PLANE.T, None)
    image.header.set_sform(np.diag([-2, -3, 0, 1]), "aligned")
    image.to_filename("in.nii")
    assert_reads_as(fmlbr, "in.nii", PLANE, spacing=(2, 3))


def test_a_sheared_grid_is_kept_through_nifti_and_nrrd(fmlbr):
    affine = nibabel.affines.from_matvec([[1, 0, 0], [0, 1, 0.5], [0, 0, 2]], [4, 5, 6])
    nibabel.Nifti1Image(VOLUME.T, affine).to_filename("in.nii")
    fmlbr("distance in.nii --index --from 1,1,1 -o d.nrrd")
    fmlbr("distance d.nrrd --index --from 0,0,0 -o d.nii")
    np.testing.assert_allclose(nibabel.load("d.nii").affine, affine, atol=1e-6)


@pytest.mark.parametrize("orientation", ["RAS", "LAS", "SPL", "AIR"])
def test_a_mask_may_store_its_axes_in_another_order_or_sense(fmlbr, orientation):
    write("in.nrrd", VOLUME, **PLACE)
    mask = write("mask.nrrd", (VOLUME > 30).astype(np.uint16), **PLACE)
    sitk.WriteImage(sitk.DICOMOrient(mask, orientation), "turned.nii.gz")
    fmlbr("distance in.nrrd --index --from 1,1,1 --mask mask.nrrd -o expected.nrrd")
    fmlbr("distance in.nrrd --index --from 1,1,1 --mask turned.nii.gz -o actual.nrrd")
    np.testing.assert_array_equal(read("actual.nrrd"), read("expected.nrrd"))


def test_a_trailing_axis_of_length_one_is_dropped_and_kept(fmlbr):
    affine = nibabel.affines.from_matvec(OBLIQUE * [2, 1, 3], [4, 5, 6])
    nibabel.Nifti1Image(VOLUME.T[..., None], affine).to_filename("in.nii")
    fmlbr("distance in.nii --index --from 1,1,1 -o d.nii")
    assert nibabel.load("d.nii").shape == (6, 5, 4, 1)
    np.testing.assert_allclose(nibabel.load("d.nii").affine, affine, atol=1e-5)


@pytest.mark.parametrize("extension", ["nrrd", "mha", "nii.gz"])
@pytest.mark.parametrize("array", [VOLUME, PLANE[None]], ids=["volume", "slice"])
def test_a_fourth_axis_of_length_one_keeps_its_step_and_origin(fmlbr, extension, array):
    image = sitk.JoinSeries([write("plain.nrrd", array, **PLACE)], 7, 2.5)
    sitk.WriteImage(image, f"in.{extension}")
    assert fmlbr(f"distance in.{extension} --index --from 1,1,0 -o d.{extension}").stderr == ""
    np.testing.assert_allclose(*(geometry(sitk.ReadImage(f"{name}.{extension}")) for name in ["d", "in"]), atol=1e-6)


def test_a_one_slice_volume_is_2d_and_keeps_its_place(fmlbr):
    image = write("slice.nrrd", PLANE[None], (0.5, 2, 3), (10, 20, 30))
    write("plane.nrrd", PLANE, (0.5, 2), (10, 20))
    fmlbr("path plane.nrrd --from 11,22 --to 20,50 -o plane.csv")
    fmlbr("path slice.nrrd --from 11,22 --to 20,50,30 -o slice.csv -o d.nii -o p.swc --mask plane.nrrd")
    assert Path("slice.csv").read_text() == Path("plane.csv").read_text()
    np.testing.assert_allclose(geometry(sitk.ReadImage("d.nii")), geometry(image))
    assert (np.loadtxt("p.swc")[:, 4] == 30).all()


@pytest.mark.parametrize("axis", [0, 1, 2])
def test_a_slice_in_any_plane_gives_paths_in_that_plane(fmlbr, axis):
    image = write("slice.nrrd", np.expand_dims(PLANE, 2 - axis), (1, 1, 1), (10, 20, 30), OBLIQUE)
    write("plane.nrrd", PLANE)
    fmlbr("path plane.nrrd --from 1,2 --to 30,17 -o plane.csv")
    indices = np.insert(positions(read_csv("plane.csv")), axis, 0, axis=1)
    expected = np.array([image.TransformContinuousIndexToPhysicalPoint(index) for index in indices])
    fmlbr(f"path slice.nrrd --from {text(expected[0])} --to {text(expected[-1])} -o slice.csv")
    np.testing.assert_allclose(positions(read_csv("slice.csv")), expected, atol=1e-3)


@pytest.mark.parametrize(
    ("name", "mode"),
    [("a.png", mode) for mode in ["L", "LA", "P", "RGB", "RGBA", "I;16"]]
    + [("a.bmp", mode) for mode in ["L", "P", "RGB", "RGBA"]],
)
def test_a_grey_photograph_is_in_pixels_however_it_is_stored(fmlbr, name, mode):
    Image.fromarray(PLANE).convert(mode).save(name, dpi=(300, 300))
    assert_reads_as(fmlbr, name, PLANE)


@pytest.mark.parametrize("progressive", [False, True])
def test_jpeg_is_in_pixels_unless_a_spacing_is_given(fmlbr, progressive):
    Image.fromarray(PLANE).save("a.JPG", dpi=(72, 72), progressive=progressive)
    assert_reads_as(fmlbr, "a.JPG", np.array(Image.open("a.JPG")))
    fmlbr("distance a.JPG --spacing 0.25 --from 0.25,0.25 -o scaled.nrrd")
    np.testing.assert_allclose(read("scaled.nrrd"), read("expected.nrrd") / 4, rtol=1e-5)


@pytest.mark.parametrize(
    "options",
    [
        {"tile": (16, 16)},
        {"compression": "zlib", "rowsperstrip": 3},
        {"bigtiff": True, "byteorder": ">"},
        {"imagej": True, "metadata": {"axes": "ZYX"}},
    ],
)
def test_tiff_stacks_are_read_in_any_layout(fmlbr, options):
    stack = speeds((5, 20, 33), np.uint16) * 300
    tifffile.imwrite("a.tif", stack, **options)
    assert_reads_as(fmlbr, "a.tif", stack)


@pytest.mark.parametrize(
    ("name", "options"),
    [("a.tif", {"imagej": True}), ("a.ome.tif", {"metadata": {"axes": "CZYX"}}), ("a.tif", {})],
)
def test_the_channels_of_a_tiff_are_not_taken_for_slices(fmlbr, name, options):
    tifffile.imwrite(name, speeds((2, 5, 6, 7), np.uint8), **options)
    assert "save one" in fmlbr.refuses(f"segment {name} -o mask.tif")


@pytest.mark.parametrize("orientation", [1, 6])
def test_a_jpeg_that_viewers_turn_gets_a_warning(fmlbr, orientation):
    exif = Image.Exif()
    exif[0x0112] = orientation
    Image.fromarray(PLANE).save("a.jpg", exif=exif)
    assert ("turn" in fmlbr("distance a.jpg --from 1,1 -o d.nrrd").stderr) == (orientation != 1)


@pytest.mark.parametrize("name", ["a.png", "a.bmp", "a.tif", "a.ppm", "a.nrrd", "a.mha", "a.nii", "a.vtk"])
def test_a_colour_image_gives_the_same_vessel_in_every_format(fmlbr, name):
    green = 240 - tubes((80, 110), FORK_2D)
    color = np.stack([np.full_like(green, 250), green, green / 4], axis=-1).astype(np.uint8)
    Image.fromarray(color).convert("RGBA").save("plain.png")
    if name in ("a.png", "a.bmp", "a.tif", "a.ppm"):
        Image.fromarray(color).save(name)
    else:
        write(name, color, vector=True)
    fmlbr("trace plain.png --from 12,40 --to 95,17 -o expected.csv")
    fmlbr(f"trace {name} --from 12,40 --to 95,17 -o actual.csv")
    assert Path("actual.csv").read_text() == Path("expected.csv").read_text()


@pytest.mark.parametrize("name", ["mask.png", "mask.tif", "mask.bmp", "mask.pbm"])
def test_a_one_bit_mask_fits_any_image_of_its_size(fmlbr, name):
    write("in.nrrd", PLANE, spacing=(0.5, 2))
    mask = np.ones(PLANE.shape, bool)
    mask[3:9, 5:30] = False
    Image.fromarray(mask).save(name, dpi=(72, 72))
    fmlbr(f"distance in.nrrd --from 0,0 --mask {name} -o d.nrrd")
    np.testing.assert_array_equal(read("d.nrrd") < 1e30, mask)


@pytest.mark.parametrize("name", ["binary.vtk", "ascii.vtk", "a.vti"])
def test_images_written_by_vtk_are_read(fmlbr, name):
    grid = vtkImageData()
    grid.SetDimensions(6, 5, 4)
    grid.SetSpacing(PLACE["spacing"])
    grid.SetOrigin(PLACE["origin"])
    grid.GetPointData().SetScalars(numpy_to_vtk(VOLUME.ravel()))
    writer = vtkXMLImageDataWriter() if name == "a.vti" else vtkStructuredPointsWriter()
    if name == "binary.vtk":
        writer.SetFileTypeToBinary()
    writer.SetInputData(grid)
    writer.SetFileName(name)
    writer.Write()
    assert_reads_as(fmlbr, name, VOLUME, spacing=PLACE["spacing"], origin=PLACE["origin"])


@pytest.mark.parametrize("files", ["LIST\ns01.raw\ns02.raw\ns03.raw\ns04.raw", "s%02d.raw 1 4 1"])
def test_metaimage_may_keep_each_slice_in_a_file(fmlbr, files):
    for z, plane in enumerate(VOLUME):
        Path(f"s{z + 1:02}.raw").write_bytes(b"junk" + plane.astype(">i2").tobytes())
    header = "NDims = 3\nDimSize = 6 5 4\nElementType = MET_SHORT\nElementByteOrderMSB = True\nHeaderSize = -1\n"
    Path("in.mhd").write_text(f"{header}ElementDataFile = {files}\n")
    assert_reads_as(fmlbr, "in.mhd", VOLUME)


def test_text_encodings_are_read(fmlbr):
    values = " ".join(map(str, VOLUME.ravel())) + "\n"
    header = "NDims = 3\nDimSize = 6 5 4\nElementType = MET_FLOAT\nBinaryData = False\nElementDataFile = LOCAL\n"
    Path("in.mha").write_text(header + values)
    assert_reads_as(fmlbr, "in.mha", VOLUME)
    header = "NRRD0004\ntype: float\ndimension: 3\nsizes: 6 5 4\nspacings: 2 1 3\nencoding: ascii\n\n"
    Path("in.nrrd").write_text(header + values)
    assert_reads_as(fmlbr, "in.nrrd", VOLUME, spacing=(2, 1, 3))


def test_the_content_decides_the_format(fmlbr):
    write("a.png", PLANE)
    shutil.move("a.png", "a.jpg")
    assert_reads_as(fmlbr, "a.jpg", PLANE)


@pytest.mark.parametrize(
    "name",
    ["chest-cta/ct_cropped.nii.gz", "vmtk-aorta/aorta.mha", "vtk-carotid/carotid.vtk", "rivulet-neuron/test-small.tif"],
)
def test_real_images_have_the_pixels_and_place_that_itk_gives(fmlbr, data, name):
    image = sitk.ReadImage(str(data / name))
    array = sitk.GetArrayFromImage(image)
    brightest = text(np.unravel_index(array.argmax(), array.shape)[::-1])
    sitk.WriteImage(image, "plain.nrrd")
    # ITK applies the resolution of a TIFF stack to two axes of three.
    options = f"--spacing {text(image.GetSpacing())} --index --from {brightest} --max-distance {10 / array.max()}"
    fmlbr(f"distance plain.nrrd {options} -o expected.nrrd")
    fmlbr(f"distance {options} -o actual.nrrd", data / name)
    np.testing.assert_allclose(read("actual.nrrd"), read("expected.nrrd"), rtol=1e-5)
    np.testing.assert_allclose(geometry(sitk.ReadImage("actual.nrrd")), geometry(image), atol=1e-5)
