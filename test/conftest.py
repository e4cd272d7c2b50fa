"""Fixtures for every pytest file."""

import os
import runpy
import subprocess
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


class Driver:
    """Runs the command in an empty folder, and checks what every call must hold to."""

    def __init__(self, command):
        self.command = str(command)

    def __call__(self, line, *more, status=0, **options):
        """`line` is split at blanks, and `more` is passed as it is."""
        words = [self.command, *line.split(), *map(str, more)]
        done = subprocess.run(words, capture_output=True, text=True, errors="replace", timeout=300, **options)
        assert done.returncode == status, done.stdout + done.stderr
        return done

    def refuses(self, line, *more, **options):
        """The message of a call that is refused cleanly."""
        message = self(line, *more, status=2, **options).stderr
        assert message.startswith("fmlbr: error: ")
        assert 1 <= len(message.splitlines()) <= 2, message
        assert not any(noise in message for noise in ("itk::", "ITK ERROR", ".cxx", "(0x", "gave up")), message
        return message


@pytest.fixture
def fmlbr(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield Driver(command)
    assert not list(tmp_path.rglob(".fmlbr-*")), "a staging folder was left behind"
