"""The examples and the README's code, built and run as another project would: outside the checkout."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import SimpleITK

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "examples"


def run(*words, **options):
    done = subprocess.run([str(word) for word in words], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def configure(source, folder, *options):
    launcher = f"-DCMAKE_CXX_COMPILER_LAUNCHER={shutil.which('ccache') or ''}"
    run("cmake", "-S", source, "-B", folder, "-G", "Ninja", launcher, *options)


def build(source, *options, folder=None):
    """Lets ccache see past the temporary folder's name."""
    folder = folder or source / "build"
    configure(source, folder, *options)
    run("cmake", "--build", folder, env={**os.environ, "CCACHE_BASEDIR": str(source.parent)})
    return folder


def read_blocks(language):
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    blocks = re.findall(rf"^```{language}\n(.*?)^```", readme, re.MULTILINE | re.DOTALL)
    assert blocks, f"the README has no {language} block"
    return blocks


@pytest.fixture(scope="module")
def installed(command, tmp_path_factory):
    """A prefix that has been moved since it was installed."""
    folder = tmp_path_factory.mktemp("installed")
    run("cmake", "--install", command.parents[1], "--prefix", folder / "first")
    return (folder / "first").rename(folder / "prefix")


@pytest.fixture(scope="module")
def programs(installed):
    return build(shutil.copytree(EXAMPLES, installed.parent / "examples"), f"-DCMAKE_PREFIX_PATH={installed}")


@pytest.fixture(params=["C++", "Python"])
def example(request):
    """Runs an example, named as in C++, in each language."""
    if request.param == "C++":
        programs = request.getfixturevalue("programs")
        return lambda name, *words: run(programs / name, *words)
    scripts = {"DistanceMap": "distance_map.py", "DiffusionPath": "diffusion_path.py", "TraceVessel": "trace_vessel.py"}
    return lambda name, *words: run(sys.executable, EXAMPLES / scripts[name], *words)


def write_tensors(file, shape, tensor):
    tensors = np.full((*shape, len(tensor)), tensor, np.float32)
    SimpleITK.WriteImage(SimpleITK.GetImageFromArray(tensors, isVector=True), file)
    return file


def test_the_distance_example_weighs_each_axis(example, tmp_path):
    example("DistanceMap", write_tensors(tmp_path / "metric.mha", (9, 9), [1, 0, 4]), 0, 0, tmp_path / "map.mha")
    distances = SimpleITK.ReadImage(tmp_path / "map.mha")
    assert (distances[8, 0], distances[0, 8]) == pytest.approx((8, 16))


def test_the_diffusion_example_joins_its_points(example, tmp_path):
    tensors = write_tensors(tmp_path / "tensors.mha", (9, 9, 20), [3e-3, 0, 0, 1e-3, 0, 1e-3])
    points = np.loadtxt(example("DiffusionPath", tensors, 1, 4, 4, 18, 4, 4).splitlines())
    assert points[[0, -1], 0] == pytest.approx([1, 18])
    assert points[:, 1:] == pytest.approx(4, abs=0.01)


def test_the_vessel_example_masks_one_branch(example, phantom, tmp_path):
    printed = example("TraceVessel", phantom.file, *phantom.root, *phantom.tips[0], tmp_path / "mask.mha")
    mask = SimpleITK.ReadImage(tmp_path / "mask.mha")
    trunk, traced, other = (mask.TransformPhysicalPointToIndex(phantom.axes[i, :3].tolist()) for i in (150, 500, 800))
    assert (mask[trunk], mask[traced], mask[other]) == (1, 1, 0)
    assert float(printed.splitlines()[10].split()[-1]) == pytest.approx(4, abs=0.6)


def test_one_bad_scan_does_not_stop_the_cohort(phantom, tmp_path):
    (tmp_path / "cut.mha").write_bytes(phantom.file.read_bytes()[:5000])
    scans = [tmp_path / "cut.mha", phantom.file, shutil.copy(phantom.file, tmp_path / "other.mha")]
    words = [sys.executable, EXAMPLES / "cohort.py", tmp_path / "results", *scans]
    done = subprocess.run(words, capture_output=True, text=True, timeout=300)
    assert done.returncode == 1, done.stderr
    assert "cut.mha: failed" in done.stdout
    assert sorted(file.name for file in (tmp_path / "results").glob("*.vtp")) == ["other.mha.vtp", "phantom.mha.vtp"]


@pytest.mark.skipif(not shutil.which("xvfb-run"), reason="needs xvfb-run")
def test_the_viewer_traces_between_picks_and_flies_inside_the_wall(phantom):
    run("xvfb-run", "-a", sys.executable, Path(__file__).with_name("drive_viewer.py"), phantom.file, timeout=600)


def test_the_installed_command_runs(installed):
    assert "trace" in run(installed / "bin" / "fmlbr", "--help")


def test_the_readme_python_runs_unchanged(phantom, tmp_path):
    shutil.copy(phantom.file, tmp_path)
    assert run(sys.executable, "-c", "\n".join(read_blocks("python")), cwd=tmp_path)


def test_the_readme_cpp_runs_unchanged(installed, phantom):
    source = installed.parent / "readme"
    source.mkdir()
    (source / "main.cxx").write_text(read_blocks("cpp")[0])
    shutil.copy(Path(__file__).parent / "FindPackage.cmake", source / "CMakeLists.txt")
    assert run(build(source, f"-DCMAKE_PREFIX_PATH={installed}") / "main", cwd=phantom.file.parent)


def test_fetch_content_builds_the_filters_from_a_git_url_without_vtk(tmp_path):
    repository, source = tmp_path / "repository", tmp_path / "consumer"
    for name in ("cmake", "include", "src"):
        shutil.copytree(ROOT / name, repository / name)
    shutil.copy(ROOT / "CMakeLists.txt", repository)
    for words in (["init", "-b", "main"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Copy"]):
        run("git", "-c", "user.name=Test", "-c", "user.email=test@example.invalid", *words, cwd=repository)
    source.mkdir()
    shutil.copy(Path(__file__).parent / "FetchContent.cmake", source / "CMakeLists.txt")
    shutil.copy(EXAMPLES / "DistanceMap.cxx", source / "main.cxx")

    options = [f"-DURL={repository.as_uri()}", "-DCMAKE_DISABLE_FIND_PACKAGE_VTK=ON", "-DCMAKE_BUILD_TYPE=Release"]
    configure(source, source / "build", *options)
    # From a folder inside the clone, the sources have the paths that they have from ours, so ccache knows them.
    clone = source / "build" / "_deps" / "fastmarchinglbr-src"
    options.append(f"-DFETCHCONTENT_SOURCE_DIR_FASTMARCHINGLBR={clone}")
    program = build(source, *options, folder=clone / "build") / "main"
    run(program, write_tensors(tmp_path / "metric.mha", (9, 9), [1, 0, 4]), 0, 0, tmp_path / "map.mha")
    assert SimpleITK.ReadImage(tmp_path / "map.mha")[0, 8] == pytest.approx(16)
