"""DICOM series."""

import shutil
from pathlib import Path

import numpy as np
import pytest
import SimpleITK as sitk
from pydicom import dcmread
from pydicom.dataset import Dataset, FileMetaDataset
from pydicom.uid import (
    CTImageStorage,
    DeflatedExplicitVRLittleEndian,
    EnhancedCTImageStorage,
    ExplicitVRLittleEndian,
    ImplicitVRLittleEndian,
    RLELossless,
    SecondaryCaptureImageStorage,
    UltrasoundImageStorage,
    XRayAngiographicImageStorage,
    generate_uid,
)
from samples import OBLIQUE, geometry, read, speeds, write

VOLUME = speeds((6, 8, 10))
ORIGIN = np.array([-20.0, 5, 100])


def write_series(folder, volume, positions, direction=None, name="axial", slopes=None):
    """The names and instance numbers are shuffled, and values are stored with an intercept of -1000."""
    direction = np.eye(3) if direction is None else direction
    Path(folder).mkdir(exist_ok=True, parents=True)
    files = []
    for z, number in enumerate(np.random.default_rng(3).permutation(len(volume))):
        slope = slopes[z] if slopes else 1
        file = Dataset()
        file.file_meta = FileMetaDataset()
        file.file_meta.TransferSyntaxUID = ExplicitVRLittleEndian
        file.SOPClassUID, file.SOPInstanceUID = CTImageStorage, generate_uid(entropy_srcs=[name, str(z)])
        file.Modality, file.SeriesDescription, file.InstanceNumber = "CT", name, int(number)
        file.SeriesInstanceUID = generate_uid(entropy_srcs=[name])
        file.ImagePositionPatient = [f"{value:.6f}" for value in positions[z]]
        file.ImageOrientationPatient = [f"{value:.8f}" for value in direction.T[:2].ravel()]
        file.PixelSpacing = [0.75, 0.5]
        file.RescaleIntercept, file.RescaleSlope = -1000, slope
        file.set_pixel_data(
            np.round((volume[z] + 1000) / slope).astype(np.uint16), "MONOCHROME2", 16, generate_instance_uid=False
        )
        files.append(Path(folder) / f"{name}{number}")
        file.save_as(files[-1], enforce_file_format=True)
    return files


def steps(count, step=(0, 0, 2)):
    return ORIGIN + np.outer(np.arange(count), step)


def assert_reads_as(fmlbr, name, volume, direction=None, options=""):
    expected = write("plain.nrrd", volume, (0.5, 0.75, 2), ORIGIN, direction)
    fmlbr("distance plain.nrrd --index --from 1,1,1 -o expected.nrrd")
    done = fmlbr(f"distance --index --from 1,1,1 {options} -o actual.nrrd", name)
    np.testing.assert_allclose(geometry(sitk.ReadImage("actual.nrrd")), geometry(expected), atol=1e-5)
    np.testing.assert_allclose(read("actual.nrrd"), read("expected.nrrd"), rtol=1e-4)
    return done.stderr


def test_slices_are_ordered_by_position_and_rescaled_each_by_its_own_slope(fmlbr):
    files = write_series("study/ct", VOLUME, steps(6, 2 * OBLIQUE[:, 2]), OBLIQUE, slopes=[1, 1, 0.5, 1, 0.25, 1])
    Path("study/ct/notes.txt").write_text("not DICOM")
    shutil.copy(files[2], "study/ct/copy")
    for name in ["study", "study/ct", files[3]]:
        assert assert_reads_as(fmlbr, name, VOLUME, OBLIQUE) == ""


@pytest.mark.parametrize("syntax", [RLELossless, DeflatedExplicitVRLittleEndian, ImplicitVRLittleEndian])
def test_other_transfer_syntaxes_and_nested_sequences_are_read(fmlbr, syntax):
    for name in write_series("ct", VOLUME, steps(6)):
        file = dcmread(name)
        request = item(SeriesInstanceUID=generate_uid())
        request.is_undefined_length_sequence_item = True
        file.RequestAttributesSequence = [request]
        file["RequestAttributesSequence"].is_undefined_length = True
        if syntax.is_compressed:
            file.compress(syntax)
        file.file_meta.TransferSyntaxUID = syntax
        file.save_as(name, enforce_file_format=True)
    assert_reads_as(fmlbr, "ct", VOLUME)


def item(**elements):
    dataset = Dataset()
    dataset.update(elements)
    return dataset


def write_frames(name, volume, kind, syntax=ExplicitVRLittleEndian, **elements):
    file = item(**{"SOPClassUID": kind, "SeriesInstanceUID": generate_uid(), **elements})
    file.file_meta = FileMetaDataset()
    file.file_meta.TransferSyntaxUID = syntax
    file.set_pixel_data(volume.astype(np.uint16), "MONOCHROME2", 16)
    file.save_as(name, enforce_file_format=True)


@pytest.mark.parametrize("is_delimited", [False, True])
@pytest.mark.parametrize("order", [[0, 1, 2, 3, 4, 5], [5, 4, 3, 2, 1, 0], [0, 2, 4, 1, 3, 5]])
def test_the_frames_of_an_enhanced_file_are_ordered_by_position(fmlbr, order, is_delimited):
    shared = item(
        PlaneOrientationSequence=[item(ImageOrientationPatient=[1, 0, 0, 0, 1, 0])],
        PixelMeasuresSequence=[item(PixelSpacing=[0.75, 0.5], SliceThickness=3)],
    )
    frames = [item(PlanePositionSequence=[item(ImagePositionPatient=list(place))]) for place in steps(6)[order]]
    for frame in frames:
        frame.is_undefined_length_sequence_item = frame["PlanePositionSequence"].is_undefined_length = is_delimited
    groups = {"SharedFunctionalGroupsSequence": [shared], "PerFrameFunctionalGroupsSequence": frames}
    write_frames("ct.dcm", VOLUME[order], EnhancedCTImageStorage, **groups)
    assert assert_reads_as(fmlbr, "ct.dcm", VOLUME) == ""


def test_an_x_ray_is_2d_and_a_film_is_frames_of_it(fmlbr):
    write_frames("one.dcm", VOLUME[4], XRayAngiographicImageStorage)
    write_frames("film.dcm", VOLUME, XRayAngiographicImageStorage, FrameTime=40, SliceThickness=1, PixelSpacing=[1, 1])
    film = dcmread("film.dcm")
    film.compress(RLELossless)
    film.save_as("packed.dcm")
    write("plain.nrrd", VOLUME[4])
    fmlbr("distance plain.nrrd --from 1,1 -o expected.nrrd")
    for call in ["one.dcm", "film.dcm --frame 4", "packed.dcm --frame 4"]:
        assert fmlbr(f"distance {call} --from 1,1 -o actual.nrrd").stderr == ""
        np.testing.assert_array_equal(read("actual.nrrd")[0], read("expected.nrrd"))
    assert "--frame, from 0 to 5" in fmlbr.refuses("distance film.dcm --from 1,1,1 -o d.nrrd")


def region(across, down, units=(3, 3)):
    return item(
        PhysicalDeltaX=across, PhysicalDeltaY=down, PhysicalUnitsXDirection=units[0], PhysicalUnitsYDirection=units[1]
    )


IMAGER = {"ImagerPixelSpacing": [0.6, 0.3]}
IN_BEAM = item(ProjectionPixelCalibrationSequence=[item(ObjectPixelSpacingInCenterOfBeam=[0.5, 0.25])])


@pytest.mark.parametrize("syntax", [ExplicitVRLittleEndian, ImplicitVRLittleEndian])
@pytest.mark.parametrize(
    ("elements", "spacing", "words"),
    [
        (IMAGER, (0.3, 0.6), "warning: one.dcm states its pixels of 0.3 mm only at the detector"),
        ({**IMAGER, "PixelSpacing": [0.6, 0.3]}, (0.3, 0.6), "only at the detector"),
        ({**IMAGER, "EstimatedRadiographicMagnificationFactor": 1.5}, (0.2, 0.4), "0.2 mm in the patient"),
        ({**IMAGER, "DistanceSourceToDetector": 900, "DistanceSourceToPatient": 750}, (0.25, 0.5), "of 1.2"),
        ({**IMAGER, "PixelSpacing": [0.2, 0.1], "EstimatedRadiographicMagnificationFactor": 1.5}, (0.1, 0.2), ""),
        ({**IMAGER, "SharedFunctionalGroupsSequence": [IN_BEAM]}, (0.25, 0.5), ""),
        ({"SequenceOfUltrasoundRegions": [region(0.1, 7, (4, 7)), region(0.02, 0.03)]}, (0.2, 0.3), ""),
        ({"PixelAspectRatio": [5, 4]}, (1, 1.25), "pixel widths"),
    ],
)
def test_each_way_to_state_the_size_of_a_pixel_is_honoured(fmlbr, elements, spacing, words, syntax):
    write_frames("one.dcm", VOLUME[0], XRayAngiographicImageStorage, syntax, **elements)
    done = fmlbr("distance one.dcm --index --from 1,1 -o d.nrrd")
    np.testing.assert_allclose(sitk.ReadImage("d.nrrd").GetSpacing()[:2], spacing, rtol=1e-6)
    assert words in done.stdout + done.stderr
    assert bool(done.stderr) == ("only" in words)


def test_ultrasound_regions_of_two_scales_need_a_spacing(fmlbr):
    regions = [region(0.01, 0.01), region(0.02, 0.02)]
    write_frames("us.dcm", VOLUME[0], UltrasoundImageStorage, SequenceOfUltrasoundRegions=regions)
    assert "--spacing" in fmlbr.refuses("distance us.dcm --index --from 1,1 -o d.nrrd")
    fmlbr("distance us.dcm --index --from 1,1 --spacing 0.2 -o d.nrrd")


def write_enhanced(name, slices, slopes=(1,) * 6, **elements):
    """Those slices of the volume, each stored with its own slope and intercept."""
    shared = item(
        PlaneOrientationSequence=[item(ImageOrientationPatient=[1, 0, 0, 0, 1, 0])],
        PixelMeasuresSequence=[item(PixelSpacing=[0.75, 0.5])],
    )
    frames = [
        item(
            PlanePositionSequence=[item(ImagePositionPatient=list(steps(6)[z]))],
            PixelValueTransformationSequence=[item(RescaleSlope=slopes[z], RescaleIntercept=-10 * z)],
        )
        for z in slices
    ]
    stored = np.array([(VOLUME[z] + 10 * z) / slopes[z] for z in slices])
    groups = {"SharedFunctionalGroupsSequence": [shared], "PerFrameFunctionalGroupsSequence": frames}
    Path(name).parent.mkdir(exist_ok=True)
    write_frames(name, stored.squeeze(), EnhancedCTImageStorage, SeriesInstanceUID="1.2.3", **groups, **elements)


def test_each_frame_of_an_enhanced_file_has_its_own_rescale(fmlbr):
    write_enhanced("ct.dcm", range(6), slopes=[1, 1, 0.5, 1, 0.25, 1])
    assert assert_reads_as(fmlbr, "ct.dcm", VOLUME) == ""


def test_an_enhanced_series_may_have_one_frame_in_each_file(fmlbr):
    for z in range(6):
        write_enhanced(f"ct/{5 * z % 6}.dcm", [z])
    assert assert_reads_as(fmlbr, "ct/3.dcm", VOLUME) == ""


@pytest.mark.parametrize("total", [{}, {"InConcatenationTotalNumber": 3}])
def test_a_concatenation_is_read_whole_or_refused(fmlbr, total):
    for number, slices in enumerate([[0, 1, 2], [3], [4, 5]], 1):
        write_enhanced(f"ct/{9 - number}.dcm", slices, ConcatenationUID="1.2.4", InConcatenationNumber=number, **total)
    for name in ["ct", "ct/7.dcm"]:
        assert assert_reads_as(fmlbr, name, VOLUME) == ""
    Path("ct/6.dcm" if total else "ct/7.dcm").unlink()
    assert f"part {3 if total else 2} is missing" in fmlbr.refuses("distance ct/8.dcm --from 1,1,1 -o d.nrrd")


@pytest.mark.parametrize("kind", [SecondaryCaptureImageStorage, XRayAngiographicImageStorage])
def test_a_stated_geometry_counts_in_every_class_of_image(fmlbr, kind):
    for name in write_series("ct", VOLUME, steps(6, 2 * OBLIQUE[:, 2]), OBLIQUE):
        file = dcmread(name)
        file.SOPClassUID = kind
        file.save_as(name, enforce_file_format=True)
    assert_reads_as(fmlbr, "ct", VOLUME, OBLIQUE)


def test_several_series_are_listed_and_a_file_chooses_one(fmlbr):
    write_series("ct", VOLUME[:3] + 5, steps(3), name="native")
    files = write_series("ct", VOLUME, steps(6), name="arterial")
    message = fmlbr.refuses("distance ct --index --from 1,1,1 -o d.nrrd")
    assert "(3 files, native)" in message
    assert "(6 files, arterial)" in message
    assert_reads_as(fmlbr, files[0], VOLUME)


def test_a_missing_slice_is_named_and_interpolated(fmlbr):
    ramp = VOLUME[0] + 10 * np.arange(6, dtype=np.float32)[:, None, None]
    write_series("ct", ramp, steps(6))[3].unlink()
    assert "missing" in assert_reads_as(fmlbr, "ct", ramp)


def test_a_gantry_tilt_is_named_and_undone(fmlbr):
    write_series("ct", VOLUME, steps(6, (0, 0.75, 2)))
    upright = np.stack([np.pad(plane, [(z, 5 - z), (0, 0)], mode="edge") for z, plane in enumerate(VOLUME)])
    assert "tilt of 20.6 degrees" in assert_reads_as(fmlbr, "ct", upright)


def test_the_phases_of_a_series_are_its_frames(fmlbr):
    files = write_series("ct", VOLUME, np.tile(steps(3), (2, 1)))
    for z, name in enumerate(files):
        file = dcmread(name)
        file.TemporalPositionIdentifier = 2 - z // 3
        file.save_as(name)
    assert "same position" in fmlbr.refuses("distance ct --index --from 1,1,1 -o d.nrrd")
    assert_reads_as(fmlbr, "ct", VOLUME[:3], options="--frame 1")
    files[0].unlink()
    assert "no whole volumes" in fmlbr.refuses("distance ct --frame 1 --index --from 1,1,1 -o d.nrrd")


@pytest.mark.parametrize("kept", [0.15, 0.3, 0.5, 0.7, 0.85, 0.99])
def test_a_truncated_last_slice_is_named(fmlbr, kept):
    last = write_series("ct", VOLUME, steps(6))[-1]
    last.write_bytes(last.read_bytes()[: int(kept * last.stat().st_size)])
    assert last.name in fmlbr.refuses("distance ct --index --from 1,1,1 -o d.nrrd")


def test_a_real_series_lies_where_itk_puts_it(fmlbr, data):
    folder = str(data / "dicom-vs-seg-mr" / "series")
    image = sitk.ReadImage(sitk.ImageSeriesReader.GetGDCMSeriesFileNames(folder))
    sitk.WriteImage(image, "plain.nrrd")
    options = "--index --from 256,256,20 --max-distance 0.02"
    fmlbr(f"distance plain.nrrd {options} -o expected.nrrd")
    assert fmlbr(f"distance {options} -o actual.nrrd", folder).stderr == ""
    np.testing.assert_allclose(geometry(sitk.ReadImage("actual.nrrd")), geometry(image), atol=1e-5)
    np.testing.assert_allclose(read("actual.nrrd"), read("expected.nrrd"), rtol=1e-5)
