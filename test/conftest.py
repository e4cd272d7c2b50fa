"""Fixtures for every pytest file."""

import os
import runpy
from pathlib import Path
from types import SimpleNamespace

import pytest

ROOT = Path(__file__).resolve().parent.parent


@pytest.fixture(scope="session")
def command():
    """The path of the built fmlbr."""
    path = Path(os.environ.get("FMLBR_COMMAND", ROOT / "build" / "bin" / "fmlbr")).resolve()
    if not path.is_file():
        pytest.fail(f"{path} is missing: run scripts/build, or set FMLBR_COMMAND")
    return path


@pytest.fixture(scope="session")
def data():
    """The folder of real images, which are not part of the repository."""
    folder = os.environ.get("FMLBR_DATA_DIR", "")
    if not folder or not Path(folder).is_dir():
        pytest.skip("needs real images: FMLBR_DATA_DIR names no folder")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def phantom(tmp_path_factory):
    """The demo's volume: its file, and its true root, tips and axes."""
    example = runpy.run_path(str(ROOT / "examples" / "phantom.py"))
    file = tmp_path_factory.mktemp("phantom") / "phantom.mha"
    example["SimpleITK"].WriteImage(example["make_phantom"](), file)
    return SimpleNamespace(file=file, root=example["ROOT"], tips=example["TIPS"], axes=example["make_axes"]())
