"""Runs the command in an empty folder, and checks what every call must hold to."""

import subprocess

import pytest


class Driver:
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
