"""Progress, interruption, threads and processes."""

import importlib.metadata
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import fmlbr
import numpy as np
import pytest

SPEEDS = np.random.default_rng(0).uniform(1, 2, (600, 600))


def test_progress_rises_within_each_stage():
    stages = {}
    fmlbr.distance(SPEEDS, [(0, 0)], progress=lambda stage, done: stages.setdefault(stage, []).append(done))
    assert stages
    for fractions in stages.values():
        assert fractions == sorted(fractions) and fractions[0] >= 0 and fractions[-1] <= 1


def test_an_exception_from_progress_ends_the_job_and_leaves_the_march_usable():
    failures = []

    def progress(stage, done):
        if failures:
            raise failures.pop()

    finder = fmlbr.PathFinder(SPEEDS, (0, 0), progress=progress)
    failures.append(ZeroDivisionError())
    with pytest.raises(ZeroDivisionError):
        finder.to((599, 599))
    assert np.array_equal(finder.to((599, 599))[0].points, fmlbr.path(SPEEDS, (0, 0), (599, 599))[0].points)


def test_another_thread_runs_during_a_job_and_ctrl_c_ends_it():
    """With a long switch interval, the other thread runs only if the job lets go of the GIL."""
    started, fractions = threading.Event(), []

    def press_ctrl_c():
        started.wait()
        signal.raise_signal(signal.SIGINT)

    def progress(stage, done):
        fractions.append(done)
        if 0 < done < 1:
            started.set()

    interval, handler = sys.getswitchinterval(), signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=press_ctrl_c, daemon=True).start()
    sys.setswitchinterval(100)
    try:
        with pytest.raises(KeyboardInterrupt):
            fmlbr.distance(np.ones((6000, 6000), np.float32), [(0, 0)], threads=1, progress=progress)
    finally:
        sys.setswitchinterval(interval)
        signal.signal(signal.SIGINT, handler)
    assert fractions[-1] < 1


def corner(source):
    return fmlbr.distance(SPEEDS, [source], threads=2)[-1, -1]


def test_jobs_run_side_by_side_in_threads():
    sources = [(10 * i, 0) for i in range(6)]
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(corner, sources)) == [corner(source) for source in sources]


@pytest.mark.skipif(sys.platform != "linux", reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_worker_does_not_wait_for_the_parents_threads():
    expected = corner((0, 0))
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(corner, [(0, 0)]).get(timeout=60) == expected


def test_the_package_the_wheel_and_the_command_have_one_version(command):
    assert fmlbr.__version__ == importlib.metadata.version("fmlbr")
    assert subprocess.check_output([command, "--version"], text=True).split()[-1] == fmlbr.__version__


def test_the_package_runs_the_command(tmp_path):
    arguments = [sys.executable, "-m", "fmlbr", "metric", "absent é.mha", "-o", tmp_path / "metric.mha"]
    run = subprocess.run(arguments, capture_output=True, encoding="utf-8")
    assert run.returncode == 2
    assert "absent é.mha" in run.stderr


def test_reading_a_legacy_vtk_file_leaves_the_locale_alone(tmp_path):
    script = (
        "import locale, fmlbr, numpy; before = locale.setlocale(locale.LC_ALL);"
        "fmlbr.distance(numpy.ones((8, 8)), [(0, 0)], output='map.vtk'); fmlbr.distance('map.vtk', [(4, 4)]);"
        "assert locale.setlocale(locale.LC_ALL) == before != 'C'"
    )
    subprocess.run([sys.executable, "-c", script], check=True, cwd=tmp_path, env={**os.environ, "LC_ALL": "C.UTF-8"})
