"""No decoder ends the process: Python gets the right pixels, or an InputError."""

import shutil
from pathlib import Path

import fmlbr
import numpy as np
import pydicom
import pytest
from fmlbr._call import Call
from fmlbr._native import Job
from samples import speeds, write

SAMPLES = Path(pydicom.__file__).parent / "data"
FILES = sorted(file for file in SAMPLES.rglob("*") if file.is_file() and file.suffix not in (".py", ".pyc"))

pytestmark = pytest.mark.filterwarnings("ignore")


def read_pixels(file, **options):
    call = Call(Job.distance, file, options)
    return np.squeeze(call.grid.to_array(call.input.native))


def decode_with_pydicom(file):
    """The last frame as it is shown, or None if pydicom has no decoder here or finds the file corrupt."""
    data = pydicom.dcmread(file, force=True)
    try:
        pixels = pydicom.pixels.pixel_array(data, index=int(data.get("NumberOfFrames") or 1) - 1)
    except Exception:
        return None
    if data.PhotometricInterpretation == "PALETTE COLOR":
        return pydicom.pixels.apply_color_lut(pixels, data)
    if data.PhotometricInterpretation == "MONOCHROME1":
        pixels = 2**data.BitsStored - 1 - pixels
    return pixels * float(data.get("RescaleSlope", data.get("DoseGridScaling", 1))) + data.get("RescaleIntercept", 0)


def test_every_sample_of_pydicom_is_read_where_it_lies_or_refused_with_its_cause():
    refused = 0
    for file in FILES:
        try:
            assert read_pixels(file).size > 0
        except fmlbr.InputError as error:
            refused += 1
            assert file.parent.name in str(error)
    assert 0 < refused < len(FILES)


def test_the_samples_of_pydicom_have_the_pixels_that_it_gives(tmp_path):
    compared = 0
    for file in sorted(SAMPLES.glob("test_files/*.dcm")):
        expected = decode_with_pydicom(file)
        if expected is None:
            continue
        data = pydicom.dcmread(file, force=True)
        frames = int(data.get("NumberOfFrames") or 1)
        is_volume = frames > 1 and "GridFrameOffsetVector" in data
        actual = read_pixels(shutil.copy(file, tmp_path / "alone"), frame=0 if is_volume else frames - 1)
        actual = actual[-1] if is_volume else actual
        if actual.ndim < expected.ndim == 3:
            actual = np.stack([actual] * 3, axis=-1)
        # Versions of libjpeg round differently.
        is_lossy = data.file_meta.TransferSyntaxUID.name.startswith(("JPEG Baseline", "JPEG Extended"))
        np.testing.assert_allclose(actual, expected, rtol=1e-6, atol=3 if is_lossy else 1e-6, err_msg=file.name)
        compared += 1
    assert compared >= 40


@pytest.mark.parametrize("name", ["MR_small_jpeg_ls_lossless", "MR_small_jp2klossless"])
def test_lossless_compression_gives_the_plain_pixels(name):
    np.testing.assert_array_equal(*(read_pixels(SAMPLES / "test_files" / f"{n}.dcm") for n in [name, "MR_small"]))


@pytest.mark.parametrize("name", ["MR_small_RLE", "MR_small_jp2klossless", "MR_small_jpeg_ls_lossless", "JPGExtended"])
def test_a_corrupt_compressed_frame_does_not_end_the_process(tmp_path, name):
    whole = (SAMPLES / "test_files" / f"{name}.dcm").read_bytes()
    start = whole.index(b"\xe0\x7f\x10\x00") + 28
    random = np.random.default_rng(4)
    refused = 0
    for _ in range(12):
        content = np.frombuffer(whole, np.uint8).copy()
        content[start + random.integers(0, 90, 4)] = random.integers(0, 256, 4)
        (tmp_path / "a.dcm").write_bytes(content)
        try:
            read_pixels(tmp_path / "a.dcm")
        except fmlbr.InputError:
            refused += 1
    assert refused > 0


def test_files_that_crash_vtk_and_metaio_are_refused(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("in.nrrd", speeds((9, 9)))
    fmlbr.path("in.nrrd", (1, 1), (5, 5), output="p.vtp")
    Path("p.vtp").write_text(Path("p.vtp").read_text().replace('"String"', '"Strin9"'))
    with pytest.raises(fmlbr.InputError, match="corrupt"):
        fmlbr.path("in.nrrd", points="p.vtp")
    for count in [-1, 0, 12, 5000]:
        sizes = "2 " * max(count, 1)
        Path("a.mha").write_text(
            f"NDims = {count}\nDimSize = {sizes}\nElementType = MET_UCHAR\nElementDataFile = LOCAL\n"
        )
        with pytest.raises(fmlbr.InputError):
            read_pixels("a.mha")
