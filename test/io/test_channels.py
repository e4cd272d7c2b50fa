"""Channels, frames, calibration and units: the right pixels are read at the right scale, or the call is refused."""

import json
from pathlib import Path

import nibabel
import numpy as np
import pytest
import SimpleITK as sitk
import tifffile
from PIL import Image
from samples import FORK_2D, positions, read, read_csv, speeds, tubes, write

# Indexed by frame, channel, z, y and x.
FILM = speeds((3, 2, 5, 6, 7), np.uint8)
VOLUME = FILM[0, 0]


def assert_reads(fmlbr, call, array, spacing=None):
    """Distances through random speeds differ if any pixel or step does."""
    source = "--index --from " + ",".join("1" * array.ndim)
    write("plain.nrrd", np.ascontiguousarray(array, np.float32), spacing)
    fmlbr(f"distance plain.nrrd {source} -o expected.nrrd")
    done = fmlbr(f"distance {call} {source} -o actual.nrrd --report report.json")
    np.testing.assert_allclose(read("actual.nrrd"), read("expected.nrrd"), rtol=1e-5)
    return done


def refusal(fmlbr, call):
    return fmlbr.refuses(f"segment {call} -o never.nrrd")


def unit():
    return json.loads(Path("report.json").read_text())["input"]["unit"]


def arranged(axes):
    return FILM.transpose(["TCZYX".index(axis) for axis in axes])


def write_nrrd(name, array, **fields):
    sizes = " ".join(map(str, array.shape[::-1]))
    lines = ["NRRD0005", "type: uchar", f"dimension: {array.ndim}", f"sizes: {sizes}", "encoding: raw"]
    lines += [
        f"{key}:={value}" if key[0].isupper() else f"{key.replace('_', ' ')}: {value}" for key, value in fields.items()
    ]
    Path(name).write_bytes("\n".join([*lines, "", ""]).encode() + array.astype(np.uint8).tobytes())


SPACE = {"space": "left-posterior-superior"}
STEPS = "(1,0,0) (0,1,0) (0,0,1)"


@pytest.mark.parametrize(
    ("name", "axes", "options"),
    [
        ("a.tif", "TZCYX", {"imagej": True}),
        ("a.tif", "TZCYX", {"imagej": True, "truncate": True, "byteorder": ">"}),
        ("a.tif", "CTZYX", {}),
        ("a.ome.tif", "TCZYX", {}),
        ("a.ome.tif", "ZTCYX", {"compression": "zlib"}),
    ],
)
def test_a_hyperstack_gives_the_chosen_channel_of_the_chosen_frame(fmlbr, name, axes, options):
    film = arranged(axes).astype(np.uint16)
    tifffile.imwrite(name, film, photometric="minisblack", metadata={"axes": axes}, **options)
    assert_reads(fmlbr, f"{name} --frame 2 --channel 1", FILM[2, 1])
    assert_reads(fmlbr, f"{name} --frame 1 --channel 0", FILM[1, 0])
    assert "--frame, from 0 to 2" in refusal(fmlbr, f"{name} --channel 1")
    assert "--channel, from 0 to 1" in refusal(fmlbr, f"{name} --frame 1")
    assert "not 2" in refusal(fmlbr, f"{name} --frame 1 --channel 2")


def test_a_stack_with_one_directory_is_refused_if_it_is_short(fmlbr):
    tifffile.imwrite("a.tif", VOLUME, imagej=True, truncate=True, metadata={"axes": "ZYX"})
    assert_reads(fmlbr, "a.tif", VOLUME)
    Path("a.tif").write_bytes(Path("a.tif").read_bytes()[:-20])
    assert "truncated" in refusal(fmlbr, "a.tif")


def test_the_planes_of_an_ome_set_may_lie_in_several_files(fmlbr):
    planes = "".join(
        f'<TiffData FirstC="{c}" IFD="0" PlaneCount="5"><UUID FileName="c{c}.ome.tif">urn:uuid:{c}</UUID></TiffData>'
        for c in range(2)
    )
    xml = f"""<?xml version="1.0"?><OME><Image><Pixels DimensionOrder="XYZCT" SizeX="7" SizeY="6" SizeZ="5" SizeC="2"
        SizeT="1"><Channel Name="DAPI"/><Channel Name="CD31"/>{planes}</Pixels></Image></OME>"""
    for c in range(2):
        tifffile.imwrite(f"c{c}.ome.tif", FILM[0, c], description=xml, metadata=None, ome=False)
    assert_reads(fmlbr, "c0.ome.tif --channel 1", FILM[0, 1])
    assert "0 is DAPI, 1 is CD31" in refusal(fmlbr, "c1.ome.tif")


def test_a_time_lapse_is_a_volume_only_if_the_user_gives_its_depth(fmlbr):
    tifffile.imwrite("a.tif", VOLUME, imagej=True, metadata={"axes": "TYX"})
    assert "--spacing X,Y,Z" in refusal(fmlbr, "a.tif")
    assert_reads(fmlbr, "a.tif --frame 3", VOLUME[3])
    assert_reads(fmlbr, "a.tif --spacing 1,1,2", VOLUME, (1, 1, 2))


@pytest.mark.parametrize("name", ["a.nii", "a.nii.gz", "a.nrrd", "a.mha"])
def test_either_option_chooses_a_volume_of_a_4d_file(fmlbr, name):
    write(name, FILM[:, 0])
    for option in ["frame", "channel"]:
        assert_reads(fmlbr, f"{name} --{option} 1", FILM[1, 0])
    assert "--frame" in refusal(fmlbr, name)


def test_nifti_and_nrrd_may_have_both_frames_and_channels(fmlbr):
    nibabel.Nifti1Image(arranged("XYZTC"), np.diag([-1, -1, 1, 1])).to_filename("a.nii.gz")
    kinds = "list domain domain domain time"
    write_nrrd("a.nrrd", arranged("TZYXC"), **SPACE, space_directions=f"none {STEPS} none", kinds=kinds)
    for name in ["a.nii.gz", "a.nrrd"]:
        assert_reads(fmlbr, f"{name} --frame 1 --channel 1", FILM[1, 1])


def test_a_sequence_of_slicer_has_its_frames_first(fmlbr):
    kinds = "list domain domain domain"
    write_nrrd("a.seq.nrrd", FILM[:, 0].transpose(1, 2, 3, 0), **SPACE, space_directions=f"none {STEPS}", kinds=kinds)
    assert_reads(fmlbr, "a.seq.nrrd --frame 2", FILM[2, 0])


def test_an_option_with_nothing_to_choose_is_refused(fmlbr):
    write("a.nrrd", VOLUME)
    assert_reads(fmlbr, "a.nrrd --frame 0 --channel 0", VOLUME)
    assert "no frames" in refusal(fmlbr, "a.nrrd --frame 1")
    assert "no channels" in refusal(fmlbr, "a.nrrd --channel 1")


def stained(channel, channels=3, haze=30):
    pixels = np.random.default_rng(5).poisson(haze, (80, 110, channels)).astype(float)
    pixels[..., channel] += 0.7 * (tubes((80, 110), FORK_2D, noise=0) - 40)
    return pixels.astype(np.uint8)


def assert_traces_the_trunk(fmlbr, name):
    done = fmlbr(f"trace {name} --from 12,40 --to 44,40 -o line.csv")
    line = read_csv("line.csv")
    assert np.abs(line["y"] - 40).max() < 1
    assert np.median(line["radius"]) == pytest.approx(4, abs=0.6)
    return done.stdout


@pytest.mark.parametrize(("channel", "word"), [(0, "red"), (2, "blue")])
@pytest.mark.parametrize("name", ["a.png", "a.jpg", "palette.png", "palette.tif"])
def test_a_red_or_blue_stain_is_found_and_named(fmlbr, name, channel, word):
    image = Image.fromarray(stained(channel))
    (image.quantize(256) if name.startswith("palette") else image).save(name)
    assert f"the {word} channel" in assert_traces_the_trunk(fmlbr, name)


def test_the_only_channel_with_a_signal_is_taken_however_loud_the_others_noise(fmlbr):
    pixels = stained(1).astype(np.uint16)
    pixels[..., 2] *= 50
    tifffile.imwrite("a.tif", np.moveaxis(pixels, -1, 0), imagej=True, metadata={"axes": "CYX"})
    assert "--channel 1" in assert_traces_the_trunk(fmlbr, "a.tif")
    pixels[..., 0] = pixels[::-1, ::-1, 1]
    tifffile.imwrite("a.tif", np.moveaxis(pixels, -1, 0), imagej=True, metadata={"axes": "CYX"})
    assert "signal in 0 and 1" in refusal(fmlbr, "a.tif")


@pytest.mark.parametrize("name", ["a.png", "a.tif"])
def test_a_stain_that_runs_along_the_rows_is_found_among_hot_pixels_and_haze(fmlbr, name):
    random = np.random.default_rng(6)
    pixels = random.normal(40, 4, (5, 80, 110)) + np.linspace(0, 20, 80)[:, None]
    pixels[random.random(pixels.shape) < 0.002] = 200
    pixels[2] += 0.7 * (tubes((80, 110), [((-9, 40), (119, 40), 4)], noise=0) - 40)
    pixels = pixels.clip(0, 255).astype(np.uint8)
    if name == "a.png":
        Image.fromarray(np.moveaxis(pixels[:3], 0, -1)).save(name)
    else:
        tifffile.imwrite(name, pixels, imagej=True, metadata={"axes": "CYX", "mode": "composite"})
    assert ("blue" if name == "a.png" else "--channel 2") in assert_traces_the_trunk(fmlbr, name)


def test_a_colour_may_be_chosen_as_a_channel(fmlbr):
    Image.fromarray(np.moveaxis(VOLUME[:3], 0, -1)).save("a.png")
    assert_reads(fmlbr, "a.png --channel 2", VOLUME[2])


IMAGEJ = {"imagej": True, "resolution": (4, 2)}
OME = {"axes": "ZYX", "PhysicalSizeX": 0.25, "PhysicalSizeY": 0.5, "PhysicalSizeZ": 2}


@pytest.mark.parametrize(
    ("name", "options", "scale", "symbol"),
    [
        ("a.tif", {**IMAGEJ, "metadata": {"axes": "ZYX", "spacing": 2, "unit": "\\u00B5m"}}, 1, "um"),
        ("a.tif", {**IMAGEJ, "metadata": {"axes": "ZYX", "spacing": 2000, "unit": "um", "zunit": "nm"}}, 1, "um"),
        ("a.tif", {**IMAGEJ, "resolutionunit": 3, "metadata": {"axes": "ZYX", "spacing": 2, "unit": "cm"}}, 10, "mm"),
        ("a.ome.tif", {"metadata": OME, "resolution": (4e4, 2e4), "resolutionunit": 3}, 1, "um"),
        ("a.ome.tif", {"metadata": {**OME, "PhysicalSizeZ": 0.002, "PhysicalSizeZUnit": "mm"}}, 1, "um"),
    ],
)
def test_a_calibration_is_applied_to_all_axes_or_to_none(fmlbr, name, options, scale, symbol):
    tifffile.imwrite(name, VOLUME, **options)
    assert "--spacing file" in assert_reads(fmlbr, name, VOLUME).stderr
    assert unit() == "pixel"
    assert assert_reads(fmlbr, f"{name} --spacing file", VOLUME, np.array([0.25, 0.5, 2]) * scale).stderr == ""
    assert unit() == symbol


def test_a_resolution_sets_the_spacing_of_a_plane_but_not_of_a_stack(fmlbr):
    tifffile.imwrite("plane.tif", VOLUME[0], resolution=(40, 20), resolutionunit=3)
    assert_reads(fmlbr, "plane.tif", VOLUME[0], (0.25, 0.5))
    assert unit() == "mm"
    tifffile.imwrite("stack.tif", VOLUME, resolution=(40, 20), resolutionunit=3)
    assert "no distance between its slices" in assert_reads(fmlbr, "stack.tif", VOLUME).stderr
    assert "X,Y,Z" in refusal(fmlbr, "stack.tif --spacing file")


def test_a_printers_resolution_does_not_stand_in_for_a_microscopes(fmlbr):
    tifffile.imwrite("a.ome.tif", VOLUME[0], resolution=(72, 72), resolutionunit=2, metadata={**OME, "axes": "YX"})
    assert "--spacing file" in assert_reads(fmlbr, "a.ome.tif", VOLUME[0]).stderr
    assert_reads(fmlbr, "a.ome.tif --spacing file", VOLUME[0], (0.25, 0.5))


def write_in_microns(name):
    if name.endswith(".nrrd"):
        write_nrrd(name, VOLUME, **SPACE, space_directions="(2,0,0) (0,2,0) (0,0,3000)", space_units='"um" "µm" "nm"')
    else:
        image = nibabel.Nifti1Image(VOLUME.T, np.diag([-2, -2, 3, 1]))
        image.header.set_xyzt_units("micron")
        image.to_filename(name)


@pytest.mark.parametrize("name", ["a.nrrd", "a.nii"])
def test_the_swc_of_an_image_in_microns_is_in_microns_and_is_read_back(fmlbr, name):
    write_in_microns(name)
    fmlbr(f"path {name} --index --from 1,1,1 --to 5,4,3 -o p.swc -o first.csv")
    nodes = np.loadtxt("p.swc")
    np.testing.assert_allclose(nodes[[0, -1], 2:5], [(2, 2, 3), (10, 8, 9)], rtol=1e-5)
    Path("foreign.swc").write_text("1 0 2 2 3 1 -1\n2 0 10 8 9 1 1\n")
    Path("table.csv").write_text("x (nm),y (nm),z (nm)\n2000,2000,3000\n10000,8000,9000\n")
    for points in ["p.swc", "foreign.swc", "table.csv"]:
        fmlbr(f"path {name} --points {points} -o again.csv")
        np.testing.assert_allclose(*(positions(read_csv(f))[[0, -1]] for f in ["again.csv", "first.csv"]), rtol=1e-5)


@pytest.mark.parametrize(("output", "scale"), [("d.nrrd", 1), ("d.mha", 1), ("d.tif", 1), ("d.nii.gz", 1e-3)])
def test_an_image_output_states_the_unit(fmlbr, output, scale):
    write_in_microns("a.nrrd")
    fmlbr(f"distance a.nrrd --index --from 1,1,1=1 -o {output}")
    fmlbr(f"distance {output} --spacing file --index --from 1,1,1 -o again.nrrd --report report.json")
    assert unit() == ("um" if scale == 1 else "mm")
    np.testing.assert_allclose(sitk.ReadImage("again.nrrd").GetSpacing(), np.array([2, 2, 3]) * scale, rtol=1e-6)
    assert_reads(fmlbr, f"a.nrrd --mask {output}", VOLUME, (2, 2, 3))


def write_slices(pattern, film):
    Path("slices").mkdir()
    for t, c, z in np.ndindex(film.shape[:3]):
        Image.fromarray(film[t, c, z]).save(Path("slices", pattern.format(t=t, c=c + 1, z=z + 8)))


@pytest.mark.parametrize("pattern", ["{z}.png", "scan7_{z:04}.TIF", "s {z}.pgm"])
def test_a_folder_of_slices_is_ordered_by_number(fmlbr, pattern):
    write_slices(pattern, FILM[:1, :1])
    Path("slices/._8.png").write_text("a resource fork")
    Path("slices/notes.txt").write_text("no picture")
    assert assert_reads(fmlbr, "slices", VOLUME).stderr == ""
    Path("slices", pattern.format(z=10)).unlink()
    assert "between 9 and 11" in refusal(fmlbr, "slices")


def test_the_names_of_slices_may_count_channels_and_frames(fmlbr):
    write_slices("cell_t{t}_z{z}_ch{c}.tif", FILM)
    assert_reads(fmlbr, "slices --frame 2 --channel 1", FILM[2, 1])
    assert "--channel" in refusal(fmlbr, "slices --frame 0")


def test_two_sequences_or_sizes_in_a_folder_are_refused(fmlbr):
    write_slices("a{z}.png", FILM[:1, :1])
    Image.fromarray(VOLUME[0, 1:]).save("slices/a13.png")
    assert "a13.png differs" in refusal(fmlbr, "slices")
    for name in ["b1.png", "b2.png"]:
        Image.fromarray(VOLUME[0]).save(Path("slices", name))
    assert "several sequences" in refusal(fmlbr, "slices")


def test_pgm_may_be_text_or_wide_and_have_comments(fmlbr):
    plane = VOLUME[0].astype(np.uint16) * 300
    Path("text.pgm").write_text("P2 # grey\n# size\n7\t6\n65535\n" + " ".join(map(str, plane.ravel())))
    Path("wide.pgm").write_bytes(b"P5\n#\r7 6 40000\n" + plane.astype(">u2").tobytes())
    for name in ["text.pgm", "wide.pgm"]:
        assert_reads(fmlbr, name, plane)
        Path(name).write_bytes(Path(name).read_bytes()[:-9])
        assert "truncated" in refusal(fmlbr, name)


def reached(fmlbr, call):
    fmlbr(f"distance {call} --index --from 3,3,2 -o d.nrrd")
    return read("d.nrrd") < 1e30


@pytest.mark.parametrize("options", ["", "--spacing 3"])
@pytest.mark.parametrize("orientation", ["LPS", "SAR"])
def test_a_mask_may_be_cropped_on_one_side_and_padded_on_another(fmlbr, orientation, options):
    write("in.nrrd", VOLUME, (0.5, 1, 2), (10, 20, 30))
    mask = write("mask.nrrd", np.ones((2, 9, 3), np.int16), (0.5, 1, 2), (11, 18, 32))
    sitk.WriteImage(sitk.DICOMOrient(mask, orientation), "mask.nii.gz")
    expected = np.zeros(VOLUME.shape, bool)
    expected[1:3, :, 2:5] = True
    np.testing.assert_array_equal(reached(fmlbr, f"in.nrrd --mask mask.nii.gz {options}"), expected)


def test_a_mask_beside_the_image_is_refused(fmlbr):
    write("in.nrrd", VOLUME)
    write("mask.nrrd", np.ones((2, 2, 2), np.uint8), origin=(50, 0, 0))
    assert "spans x 49.5 to 51.5" in refusal(fmlbr, "in.nrrd --mask mask.nrrd")


def write_segmentation(name, layers, origin):
    segments = {
        f"Segment{i}_{key}": value
        for i in range(layers.shape[-1])
        for key, value in {"ID": f"Segment_{i}", "Name": f"artère {i}", "Layer": i, "LabelValue": 1}.items()
    }
    kinds = "list domain domain domain"
    write_nrrd(name, layers, **SPACE, space_directions=f"none {STEPS}", kinds=kinds, space_origin=origin, **segments)


@pytest.mark.parametrize("count", [2, 3, 12])
def test_every_layer_of_a_segmentation_is_in_its_mask(fmlbr, count):
    write("in.nrrd", VOLUME)
    layers = np.zeros((3, 4, 5, count))
    layers[:, :3, :3, 0] = layers[:, 2:, 2:, -1] = 1
    write_segmentation("a.seg.nrrd", layers, "(1,1,1)")
    np.testing.assert_array_equal(reached(fmlbr, "in.nrrd --mask a.seg.nrrd"), np.pad(layers.any(axis=-1), 1))


def test_the_segments_of_a_segmentation_are_named_in_its_centerlines(fmlbr):
    layers = np.zeros((9, 20, 30, 2))
    layers[3:6, 8:11, 2:28, 0] = layers[3:6, 2:18, 14:17, 1] = 1
    write_segmentation("a.seg.nrrd", layers, "(0,0,0)")
    fmlbr("centerlines a.seg.nrrd -o lines.vtp --report report.json")
    branches = json.loads(Path("report.json").read_text("utf-8"))["branches"]
    assert len(branches) == 2
    for i, branch in enumerate(sorted(branches, key=lambda branch: -branch["length"])):
        assert f"artère {i}" in json.dumps(branch, ensure_ascii=False)


@pytest.mark.parametrize(("mode", "label"), [("P", 7), ("RGB", 1)])
def test_the_labels_of_a_picture_are_its_palette_numbers_or_its_colours(fmlbr, mode, label):
    labels = np.zeros((30, 40), np.uint8)
    labels[4:9, 3:37], labels[20:25, 3:37] = 3, 7
    image = Image.fromarray(labels).convert("P")
    image.putpalette([0, 0, 0] + [255, 0, 0] * 6 + [0, 255, 0])
    image.convert(mode).save("a.png")
    fmlbr(f"centerlines a.png --label {label} -o line.csv")
    assert np.median(read_csv("line.csv")["y"]) == pytest.approx(22, abs=0.3)


def ends(fmlbr, call):
    fmlbr(f"path {call} -o p.csv")
    table = read_csv("p.csv")
    return [positions(table[table["path"] == path])[[0, -1]] for path in np.unique(table["path"])]


@pytest.mark.parametrize(("options", "scale"), [("", 1), ("--spacing file", (0.25, 0.5, 2))])
def test_imagej_results_are_calibrated_and_count_slices_from_one(fmlbr, options, scale):
    tifffile.imwrite("a.tif", VOLUME, **IMAGEJ, metadata={"axes": "ZYX", "spacing": 2, "unit": "um"})
    Path("Results.csv").write_text(" ,Area,Mean,X,Y,Slice\n1,0,9,0.25,1,1\n2,0.125,9,1.375,2.25,5\n")
    (found,) = ends(fmlbr, f"a.tif --points Results.csv {options}")
    np.testing.assert_allclose(found, np.array([(1, 2, 0), (5, 4, 4)]) * scale, atol=1e-6)


def test_napari_shapes_are_paths_in_the_last_axes_and_rectangles_are_not(fmlbr):
    write("a.nrrd", VOLUME, (2, 2, 2))
    rows = ["0,path,0,7,1,2,3", "0,path,1,7,4,5,6", "1,rectangle,0,7,0,0,0", "2,line,0,7,0,0,1", "2,line,1,7,3,0,1"]
    Path("shapes.csv").write_text("\n".join(["index,shape-type,vertex-index,axis-0,axis-1,axis-2,axis-3", *rows]))
    expected = [[(6, 4, 2), (12, 10, 8)], [(2, 0, 0), (2, 0, 6)]]
    np.testing.assert_allclose(ends(fmlbr, "a.nrrd --points shapes.csv"), expected, atol=1e-6)
