"""Run by scripts/wheel in an environment that has only the repaired wheel and NumPy."""

import subprocess
import sys
import tempfile
from pathlib import Path

import fmlbr
import numpy as np

with tempfile.TemporaryDirectory() as folder:
    image = np.zeros((20, 20, 40))
    image[8:13, 8:13] = 1
    mask, line = Path(folder, "mask.nii.gz"), Path(folder, "line.vtp")
    fmlbr.trace(image, (3, 10, 10), [(36, 10, 10)], output=mask, surface=Path(folder, "wall.vtp"))
    command = Path(sys.executable).with_name("fmlbr")
    subprocess.run([command, "path", mask, "--from=5,10,10", "--to=30,10,10", "-o", line, "--quiet"], check=True)
    assert line.stat().st_size > 0

# These are part of every manylinux system.
SYSTEM = ("ld-linux", "libc.", "libm.", "libmvec.", "libdl.", "libpthread.", "librt.", "libutil.", "libresolv.")
SYSTEM += ("libstdc++.", "libgcc_s.", "libz.", "libexpat.", "libatomic.", "linux-vdso")
needs = subprocess.check_output(["ldd", fmlbr._native.__file__], text=True).splitlines()
foreign = [need for need in needs if "fmlbr.libs" not in need and not Path(need.split()[0]).name.startswith(SYSTEM)]
assert not foreign, f"the wheel needs {foreign}"
print("The wheel and its command work, and need no library beyond the system's own.")
