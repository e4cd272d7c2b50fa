"""Bad input is refused in a line or two, and loses nothing."""

import os
import signal
import struct
import subprocess
import sys
import time
import zlib
from pathlib import Path

import nibabel
import numpy as np
import pytest
from samples import FORK_2D, read, speeds, tubes, write

resource = pytest.importorskip("resource")
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs the limits of Linux")
unsanitized = pytest.mark.skipif("FMLBR_SANITIZED" in os.environ, reason="a sanitizer cannot run under a memory cap")


def limit(kind, value):
    return {"preexec_fn": lambda: resource.setrlimit(kind, (value, value))}


@pytest.mark.parametrize(
    ("extension", "compress"),
    [(extension, False) for extension in ["nii", "nii.gz", "nrrd", "mha", "vtk", "tif", "png", "jpg", "bmp"]]
    + [("nrrd", True), ("mha", True)],
)
def test_a_truncated_file_is_refused(fmlbr, extension, compress):
    shape = (40, 50) if extension in ("png", "jpg", "bmp") else (6, 20, 30)
    file = Path(f"in.{extension}")
    write(file, speeds(shape, np.uint8), compress=compress)
    whole = file.read_bytes()
    for size in [0, 30, len(whole) // 2, len(whole) - 30]:
        file.write_bytes(whole[:size])
        assert file.name in fmlbr.refuses(f"distance {file} --from {','.join('1' * len(shape))} -o d.nrrd")


@pytest.mark.parametrize("extension", ["nii.gz", "nrrd", "mha", "png"])
def test_a_flipped_bit_in_compressed_data_is_found(fmlbr, extension):
    file = Path(f"in.{extension}")
    write(file, speeds((60, 60), np.uint8), compress=True)
    content = bytearray(file.read_bytes())
    content[-500] ^= 4
    file.write_bytes(content)
    assert "corrupt" in fmlbr.refuses(f"distance {file} --from 1,1 -o d.nrrd")


@pytest.mark.parametrize(("header", "pixels"), [("in.mhd", "in.raw"), ("in.nhdr", "in.raw"), ("in.hdr", "in.img")])
def test_a_data_file_is_checked_and_never_overwritten(fmlbr, header, pixels):
    write(header, speeds((9, 9)))
    twin = {"in.mhd": "in.nhdr", "in.nhdr": "in.mhd", "in.hdr": "in.HDR"}[header]
    assert "overwrite" in fmlbr.refuses(f"distance {header} --from 1,1 -o {twin}")
    os.truncate(pixels, 100)
    assert pixels in fmlbr.refuses(f"distance {header} --from 1,1 -o d.nrrd")
    os.remove(pixels)
    assert pixels in fmlbr.refuses(f"distance {header} --from 1,1 -o d.nrrd")


def test_a_file_that_crashes_its_decoder_is_refused(fmlbr):
    write("in.nrrd", speeds((9, 9)))
    fmlbr("path in.nrrd --from 1,1 --to 5,5 -o p.vtp")
    Path("p.vtp").write_text(Path("p.vtp").read_text().replace('"String"', '"Strin9"'))
    assert "corrupt" in fmlbr("path in.nrrd --points p.vtp -o p.csv", status=2).stderr


def huge_headers(side):
    nifti = nibabel.Nifti1Header()
    nifti.set_data_shape((side,) * 3)
    chunk = b"IHDR" + struct.pack(">IIBBBBB", 100 * side, 100 * side, 8, 0, 0, 0, 0)
    png = b"".join(
        struct.pack(">I", len(c) - 4) + c + struct.pack(">I", zlib.crc32(c))
        for c in [chunk, b"IDAT" + zlib.compress(b"\0" * 99), b"IEND"]
    )
    size = f"{side} {side} {side}"
    return {
        "a.nii": nifti.binaryblock + b"\0" * 4,
        "a.png": b"\x89PNG\r\n\x1a\n" + png,
        "a.mha": f"NDims = 3\nDimSize = {size}\nElementType = MET_FLOAT\nElementDataFile = LOCAL\n".encode(),
        "a.nrrd": f"NRRD0004\ntype: uchar\ndimension: 3\nsizes: {size}\nencoding: gzip\n\n".encode(),
        "a.vtk": f"# vtk DataFile Version 3.0\n\nBINARY\nDATASET STRUCTURED_POINTS\nDIMENSIONS {size}\n".encode(),
    }


@pytest.mark.parametrize("side", [1000, 9000])
def test_a_header_that_claims_too_much_is_refused(fmlbr, side):
    for name, header in huge_headers(side).items():
        Path(name).write_bytes(header + b"\0" * 100)
        assert "claims" in fmlbr.refuses(f"segment {name} -o d.nrrd")


@on_linux
@unsanitized
@pytest.mark.parametrize(
    ("job", "depth"), [("segment", 4000), ("distance --from 1,1,1", 100), ("metric", 100), ("segment", 100)]
)
def test_a_job_that_cannot_fit_says_so_before_it_starts(fmlbr, job, depth):
    Path("big.mhd").write_text(
        f"NDims = 3\nDimSize = 1000 1000 {depth}\nElementType = MET_UCHAR\nElementDataFile = big.raw\n"
    )
    Path("big.raw").write_bytes(b"\1" * 2_000_000)
    os.truncate("big.raw", 1000 * 1000 * depth)
    assert "needs about" in fmlbr.refuses(f"{job} big.mhd -o d.nii.gz", **limit(resource.RLIMIT_AS, 1 << 30))


@on_linux
@unsanitized
def test_any_memory_cap_gives_the_result_or_a_refusal(fmlbr, monkeypatch):
    monkeypatch.setenv("ITK_GLOBAL_DEFAULT_NUMBER_OF_THREADS", "64")
    write("in.nrrd", speeds((700, 700)))
    statuses = set()
    for megabytes in [*range(50, 130, 5), 400]:
        cap = {"capture_output": True, **limit(resource.RLIMIT_AS, megabytes << 20)}
        if subprocess.run([fmlbr.command, "--version"], **cap).returncode == 0:
            done = subprocess.run([fmlbr.command, "distance", "in.nrrd", "--from", "1,1", "-o", "d.nrrd"], **cap)
            assert done.returncode == 0 or (done.returncode == 2 and b"memory" in done.stderr), megabytes
            statuses.add(done.returncode)
    assert 0 in statuses


@on_linux
@unsanitized
@pytest.mark.parametrize("extension", ["nii", "nii.gz", "nrrd", "mha"])
def test_a_float_field_is_held_once(fmlbr, extension):
    field = np.zeros((32, 1000, 1000), np.float32)
    field[:2, :9, :9] = 1
    write(f"in.{extension}", field)
    cap = limit(resource.RLIMIT_DATA, int(1.8 * field.nbytes))
    fmlbr(f"path in.{extension} --from 1,1,0 --to 7,7,1 -o p.csv --threads 1", **cap)
    os.remove(f"in.{extension}")


@on_linux
@unsanitized
@pytest.mark.parametrize(
    ("call", "words"),
    [
        ("distance wide.mha --from 1,1", "16777216 along an axis"),
        ("distance sharp.mha --from 1,1", "anisotropy"),
        ("distance steep.mha --from 1,1 --scheme maoum", "limit is 200"),
        ("distance in.mha --index --from 1,1 --spacing 1e-300", "1e-100"),
        ("distance in.mha --points many.csv", "limit is 1000000"),
        ("distance in.mha --points large.csv", "too large"),
        ("distance in.mha --from 1,1 --threads 1025", "1024"),
        ("metric in.mha --radius 1:513", "512"),
        ("metric in.mha --anisotropy 1000", "anisotropy"),
    ],
)
def test_what_lies_past_a_limit_is_refused_in_little_memory(fmlbr, call, words):
    write("in.mha", speeds((9, 9)))
    for name, anisotropy in [("sharp", 1e5), ("steep", 500)]:
        write(
            f"{name}.mha", np.tile(np.array([1.0, 2, 4]) + np.array([4, -2, 1]) * anisotropy**2, (9, 9, 1)), vector=True
        )
    Path("wide.mha").write_text("NDims = 2\nDimSize = 16777217 2\nElementType = MET_UCHAR\nElementDataFile = LOCAL\n")
    Path("many.csv").write_text("1,1\n" * 1_000_001)
    with open("large.csv", "wb") as file:
        file.truncate(1 << 30)
    assert words in fmlbr.refuses(f"{call} -o d.nrrd", **limit(resource.RLIMIT_AS, 1 << 29))


@pytest.mark.parametrize("extension", ["nii", "nrrd"])
def test_nan_is_named_unless_it_is_masked(fmlbr, extension):
    image = tubes((80, 110), FORK_2D)
    image[3, 7] = np.nan
    write(f"in.{extension}", image)
    write("mask.nrrd", np.isfinite(image).astype(np.uint8))
    for job in ["path", "trace"]:
        call = f"{job} in.{extension} --from 12,40 --to 40,40 -o p.csv"
        assert "7,3" in fmlbr.refuses(call).replace(", ", ",")
        fmlbr(f"{call} --mask mask.nrrd")
        assert "nan" not in Path("p.csv").read_text()


@pytest.mark.parametrize(
    ("place", "shape"),
    [
        ({}, (2, 8, 9)),
        ({"origin": (0.5, 0)}, (8, 9)),
        ({"spacing": (1, 1.1)}, (8, 9)),
        ({"direction": (0.8, -0.6, 0.6, 0.8)}, (8, 9)),
    ],
)
def test_a_mask_on_another_grid_is_refused(fmlbr, place, shape):
    write("in.nrrd", speeds((8, 9)))
    write("mask.nrrd", np.ones(shape, np.uint8), **place)
    assert "resample" in fmlbr.refuses("distance in.nrrd --from 1,1 --mask mask.nrrd -o d.nrrd")


@pytest.mark.parametrize(
    ("point", "words"),
    [
        ("--from 500,0,0", ["500,0,0 is outside", "x -101 to -81, y -51 to -31, z -1 to 7"]),
        ("--from 90,40,2", ["RAS", "-90,-40,2"]),
        ("--from 3,3,1", ["add --index"]),
        ("--index --from -90,-40,2", ["leave out --index"]),
        ("--from -90,-40", ["give x,y,z"]),
        ("--from -100,-50,0", ["-100,-50,0 is on a wall", "x -101"]),
        ("--from -100,-50,0 --mask in.nrrd", ["masked"]),
    ],
)
def test_a_bad_point_is_named_with_the_extent_and_a_cure(fmlbr, point, words):
    speed = speeds((4, 10, 10))
    speed[0, 0, 0] = 0
    write("in.nrrd", speed, (2, 2, 2), (-100, -50, 0))
    message = fmlbr.refuses(f"distance in.nrrd {point} -o d.nrrd")
    assert all(word in message for word in words), message


def test_a_volume_does_not_go_into_a_photograph_nor_a_series_into_a_job(fmlbr):
    write("in.nrrd", speeds((4, 5, 6)))
    assert ".nii.gz" in fmlbr.refuses("segment in.nrrd -o mask.png")
    nibabel.Nifti1Image(speeds((4, 5, 6, 3)), np.eye(4)).to_filename("series.nii")
    assert "3 volumes" in fmlbr.refuses("segment series.nii -o mask.nii")


def test_an_output_never_overwrites_an_input(fmlbr):
    write("in.nrrd", speeds((9, 9)))
    write("mask.nrrd", speeds((9, 9)))
    Path("p.csv").write_text("1,1\n5,5\n")
    os.symlink("in.nrrd", "link.nrrd")
    os.link("in.nrrd", "twin.nrrd")
    assert "overwrite" in fmlbr.refuses("distance in.nrrd --from-mask mask.nrrd --lengths mask.nrrd")
    for output in ["in.nrrd", "./mask.nrrd", "link.nrrd", "twin.nrrd", "p.csv"]:
        assert "overwrite" in fmlbr.refuses(f"path in.nrrd --mask mask.nrrd --points p.csv -o {output}")
    np.testing.assert_array_equal(read("in.nrrd"), speeds((9, 9)))


def test_an_unwritable_place_is_found_before_the_input_is_read(fmlbr):
    os.mkdir("folder.nrrd")
    Path("file").touch()
    for output, cause in [
        ("no/d.nrrd", "does not exist"),
        ("folder.nrrd", "is a folder"),
        ("file/d.nrrd", "cannot write"),
    ]:
        assert cause in fmlbr.refuses(f"distance missing.nrrd --from 1,1 -o {output}")


@on_linux
@pytest.mark.parametrize(
    "name", ["d.nrrd", "d.mhd", "d.mha", "d.nii", "d.nii.gz", "d.vtk", "d.tif", "p.csv", "p.vtp", "p.mrk.json", "p.png"]
)
def test_a_full_disk_leaves_every_old_file_whole(fmlbr, name):
    write("in.nrrd", speeds((90, 90)))
    for file in [name, "small.json"]:
        Path(file).write_text("old")
    call = f"path in.nrrd --from 1,1 --to 88,88 --report small.json {'--picture' if name == 'p.png' else '-o'} {name}"
    assert f"cannot write {name}" in fmlbr.refuses(call, **limit(resource.RLIMIT_FSIZE, 1500))
    assert Path(name).read_text() == Path("small.json").read_text() == "old"
    assert len(os.listdir()) == 3


@on_linux
def test_a_device_that_is_full_is_named(fmlbr):
    write("in.nrrd", speeds((9, 9)))
    os.symlink("/dev/full", "d.nrrd")
    assert "No space left" in fmlbr.refuses("distance in.nrrd --from 1,1 -o d.nrrd")


def test_a_link_and_the_permissions_of_a_replaced_file_stay(fmlbr):
    write("in.nrrd", speeds((9, 9)))
    Path("real.nrrd").touch(0o600)
    os.symlink("real.nrrd", "link.nrrd")
    fmlbr("distance in.nrrd --from 1,1 -o link.nrrd")
    assert Path("link.nrrd").is_symlink()
    assert read("real.nrrd")[1, 1] == 0
    assert Path("real.nrrd").stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_a_signal_in_the_middle_of_writing_leaves_the_old_file_whole(command, tmp_path, number):
    write(tmp_path / "in.nrrd", speeds((1200, 1200)))
    (tmp_path / "d.nii.gz").write_text("old")
    words = [command, "distance", "in.nrrd", "--from", "1,1", "-o", "d.nii.gz"]
    with subprocess.Popen(
        words, cwd=tmp_path, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as process:
        while process.poll() is None and not any(files for _, _, files in list(os.walk(tmp_path))[1:]):
            time.sleep(0.002)
        process.send_signal(number)
    assert process.returncode == -number
    assert (tmp_path / "d.nii.gz").read_text() == "old"
    assert number == signal.SIGKILL or len(os.listdir(tmp_path)) == 2
