"""The command's accuracy, by the benchmark's own scores."""

import importlib
import json
import subprocess
from pathlib import Path

import numpy as np
import pytest


@pytest.fixture
def accuracy(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).resolve().parents[2] / "benchmarks" / "vessels")
    return importlib.import_module("accuracy")


@pytest.fixture
def fmlbr(accuracy, command, tmp_path):
    return accuracy.Command(command, tmp_path, [])


def test_paths_in_every_phantom_are_true_to_four_tenths_of_a_voxel(accuracy, fmlbr):
    scores = dict(accuracy.score_phantom_paths(fmlbr, None))
    assert scores
    assert {name: score for name, score in scores.items() if not max(score.values()) < 0.4} == {}


def test_trees_in_every_phantom_keep_to_their_own_vessels_and_walls(accuracy, fmlbr):
    scores = dict(accuracy.score_phantom_trees(fmlbr, None))
    assert len(scores) == 20
    assert {name: score for name, score in scores.items() if not (score["false"] < 0.1 and score["radius"] < 0.4)} == {}


def test_the_aorta_agrees_with_vmtk(accuracy, fmlbr, data):
    scores = dict(accuracy.score_aorta(fmlbr, data / "vmtk-aorta"))
    assert len(scores) == 2
    assert all(score["offset"] < 0.45 and score["radius"] < 0.4 for score in scores.values()), scores


def test_a_tree_in_an_mr_angiogram_keeps_out_of_the_bowel(command, data, tmp_path):
    report = tmp_path / "tree.json"
    image = data / "vmtk-aorta" / "aorta.mha"
    subprocess.run([command, "segment", image, "--from", "-222,-176,22", "--report", report], check=True)
    # The arteries in view are about a metre long, and a mesh through the bowel is eight.
    assert 400 < json.loads(report.read_text())["total_length"] < 2000


def test_a_fundus_photograph_is_segmented_about_as_well_as_by_a_second_observer(accuracy, fmlbr, data):
    _, score = next(accuracy.score_chase_masks(fmlbr, data / "chase-db1"))
    assert score["Dice"] > 0.75
    assert score["clDice"] > 0.75


def test_a_trace_in_an_angiogram_passes_the_way_points_of_its_reference(fmlbr, data):
    image = data / "itk-minimal-path" / "Real-DSA-01.jpg"
    (line,) = fmlbr.trace(image, np.array([(394, 203), (232, 490)]))
    for point in ((388, 229), (356, 217), (289, 252), (162, 318)):
        assert np.linalg.norm(line[:, :2] - point, axis=1).min() < 6, point
