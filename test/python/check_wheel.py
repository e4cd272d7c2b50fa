"""Run by scripts/wheel where only the package and NumPy are installed. Its argument says where that came from."""

import shutil
import subprocess
import sys
import tempfile
from importlib import metadata
from pathlib import Path

import fmlbr
import numpy as np

assert shutil.which("c++") is None
assert Path(sys.prefix) in Path(fmlbr.__file__).parents

with tempfile.TemporaryDirectory() as folder:
    image = np.zeros((20, 20, 40))
    image[8:13, 8:13] = 1
    mask, line = Path(folder, "mask.tif"), Path(folder, "line.csv")
    fmlbr.trace(image, (3, 10, 10), [(36, 10, 10)], output=mask, surface=Path(folder, "wall.vtp"))
    for call in [["trace", mask, "--from=5,10,10", "--to=30,10,10"], ["centerlines", mask]]:
        subprocess.run([Path(sys.executable).with_name("fmlbr"), *call, "-o", line, "--quiet"], check=True)
        points = np.genfromtxt(line, delimiter=",", names=True)
        assert np.ptp(points["x"]) > 20
        assert abs(np.median(points["y"]) - 10) < 0.5

if sys.argv[1] == "wheel":
    # These are part of every manylinux system.
    SYSTEM = ("ld-linux", "libc.", "libm.", "libmvec.", "libdl.", "libpthread.", "librt.", "libutil.", "libresolv.")
    SYSTEM += ("libstdc++.", "libgcc_s.", "libz.", "libexpat.", "libatomic.")
    needs = subprocess.check_output(["/usr/bin/ldd", fmlbr._native.__file__], text=True).splitlines()
    needs = [need.split()[0] for need in needs if "fmlbr.libs" not in need and "linux-vdso" not in need]
    foreign = [need for need in needs if not Path(need).name.startswith(SYSTEM)]
    assert not foreign, f"the wheel needs {foreign}"

    files = {str(file): file for file in metadata.files("fmlbr")}
    index = next(file for name, file in files.items() if name.endswith("third-party/README.txt"))
    rows = {row.split("\t")[0]: row.split("\t")[1:] for row in index.read_text().splitlines()}
    libraries = [file for name, file in files.items() if name.startswith("fmlbr.libs/")]
    assert libraries
    for library in libraries:
        licence, notice = rows[library.name]
        assert "GPL" not in licence
        assert "opyright" in index.locate().with_name(notice).read_text(errors="replace")
    for binary in [*(library.locate() for library in libraries), Path(fmlbr._native.__file__)]:
        for symbol in [b"jbg_dec_in", b"fftw_", b"fftwf_"]:
            assert symbol not in binary.read_bytes(), f"{binary.name} holds or needs JBIG-KIT or FFTW"
print(f"The package from the {sys.argv[1]} runs trace and centerlines.")
