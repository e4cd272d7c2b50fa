"""Puts into a repaired wheel the licence of everything that it holds. It fails on a library that is not known to be
free to pass on, so that none under the GPL can slip in. It needs Debian's or Ubuntu's records of its packages."""

import gzip
import re
import subprocess
import sys
import tempfile
from importlib import metadata
from pathlib import Path

# By the start of a library's name. Where its makers offer a choice of licences, this is the one that is taken.
LICENCES = {
    "libITK": "Apache-2.0",
    "libitk": "BSD-3-Clause",
    "libitkv3p_netlib": "LicenseRef-netlib",
    "libvtk": "BSD-3-Clause",
    "libvtkloguru": "Unlicense",
    "libvtkpugixml": "MIT",
    "libITKNrrdIO": "LicenseRef-NrrdIO",
    "libITKMetaIO": "BSD-3-Clause",
    "libITKniftiio": "LicenseRef-public-domain",
    "libITKznz": "LicenseRef-public-domain",
    "libgdcm": "BSD-3-Clause",
    "libgdcmjpeg": "IJG",
    "libLerc": "Apache-2.0",
    "libcharls": "BSD-3-Clause",
    "libcrypto": "Apache-2.0",
    "libdeflate": "MIT",
    "libdouble-conversion": "BSD-3-Clause",
    "libjpeg": "IJG",
    "libjson-c": "MIT",
    "liblz4": "BSD-2-Clause",
    "liblzma": "LicenseRef-public-domain",
    "libopenjp2": "BSD-2-Clause",
    "libpng": "libpng-2.0",
    "libsharpyuv": "BSD-3-Clause",
    "libtbb": "Apache-2.0",
    "libuuid": "BSD-3-Clause",
    "libwebp": "BSD-3-Clause",
    "libzstd": "BSD-3-Clause",
}

# The packages whose code is compiled into the extension module.
COMPILED_IN = {"libtiff-dev": "libtiff", "libcli11-dev": "BSD-3-Clause", "nlohmann-json3-dev": "MIT"}

INTRODUCTION = """\
fmlbr is under the Apache License 2.0. This wheel also holds the libraries below. Each row names a library, its licence,
and the file in this folder that has its copyright notices and terms. Those files describe whole source packages, so
some also speak of programs and scripts under other licences, which are not in this wheel.

Debian's notice for ITK says that its build is under the GPL, because it is linked with FFTW. This wheel holds neither
FFTW nor any part of ITK that links to it. The parts that it holds are under the licences below.

This software is based in part on the work of the Independent JPEG Group.

"""


def find_licence(library: str) -> str:
    starts = [start for start in LICENCES if library.startswith(start)]
    if not starts:
        sys.exit(
            f"error: the wheel holds {library}, whose licence is not in {__file__}: check that it may be passed on"
        )
    return LICENCES[max(starts, key=len)]


def find_packages(libraries: list[str]) -> dict[str, str]:
    """auditwheel has added a hash to the name of each."""
    names = {re.sub(r"-[0-9a-f]{8}(?=\.)", "", library): library for library in libraries}
    rows = subprocess.check_output(["dpkg-query", "--search", *(f"*/{name}" for name in names)], text=True)
    return {names[Path(row.split(": ")[1]).name]: row.split(":")[0] for row in rows.splitlines()}


def add_licences(root: Path) -> None:
    libraries = sorted(file.name for file in root.glob("fmlbr.libs/*"))
    licences = {library: find_licence(library) for library in libraries} | COMPILED_IN
    packages = find_packages(libraries) | {package: package for package in COMPILED_IN}
    folder = next(root.glob("*.dist-info")) / "licenses" / "third-party"
    folder.mkdir(parents=True)
    for package in set(packages.values()):
        notice = Path("/usr/share/doc", package, "copyright").read_bytes()
        # The Apache licence asks that this file be passed on too.
        for file in Path("/usr/share/doc", package).glob("NOTICE*"):
            notice += b"\n" + (gzip.decompress(file.read_bytes()) if file.suffix == ".gz" else file.read_bytes())
        (folder / f"{package}.txt").write_bytes(notice)
    # The notices refer to these for their terms.
    for name in ["Apache-2.0", "BSD", "MPL-2.0"]:
        (folder / f"{name}.txt").write_bytes(Path("/usr/share/common-licenses", name).read_bytes())
    texts = [file.read_text() for file in metadata.files("nanobind") or [] if file.name == "LICENSE"]
    (folder / "nanobind.txt").write_text("\n".join(texts))
    rows = [f"{name}\t{licence}\t{packages[name]}.txt\n" for name, licence in licences.items()]
    (folder / "README.txt").write_text("".join([INTRODUCTION, *rows, "nanobind\tBSD-3-Clause\tnanobind.txt\n"]))
    print(f"The wheel holds {len(libraries)} libraries, and their licences.")


def main(wheel: Path, destination: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        tool = [sys.executable, "-m", "wheel"]
        subprocess.run([*tool, "unpack", wheel, "--dest", folder], check=True, stdout=subprocess.DEVNULL)
        (root,) = Path(folder).iterdir()
        add_licences(root)
        subprocess.run([*tool, "pack", root, "--dest-dir", destination], check=True, stdout=subprocess.DEVNULL)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
