"""The paper's tests, on grids small enough for every run."""

import sys
from pathlib import Path

import numpy as np
import pytest

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "benchmarks"))
import problems
import published

pytestmark = pytest.mark.filterwarnings("ignore:.*FM-8")


@pytest.fixture(scope="module", params=problems.SMOOTH_TESTS)
def smooth(request):
    make, nodes = problems.SMOOTH_TESTS[request.param]
    return request.param, make(nodes), problems.compute_reference(make, nodes, zoom=4)


@pytest.mark.parametrize("scheme", ["lbr", "fm8", "agsi", "maoum"])
def test_mean_errors_are_the_papers(smooth, scheme):
    test, problem, reference = smooth
    ratio = (
        problems.measure_errors(problem.solve(scheme=scheme), reference)[1] / published.SMOOTH_ERRORS[test][scheme][1]
    )
    # MAOUM's stencils are the smallest causal ones here, and about half as wide as the paper's.
    assert 0.33 < ratio < 0.6 if scheme == "maoum" else 0.85 < ratio < 1.15


def test_second_order_is_ten_times_as_accurate(smooth):
    test, problem, reference = smooth
    errors = problems.measure_errors(problem.solve(order=2), reference)
    assert np.all(np.less(errors, np.divide(published.SMOOTH_ERRORS[test]["lbr"], 10)))


@pytest.mark.parametrize(
    ("test", "file", "mean"),
    [("1", "surface.npy", 0.11), ("1, turned by π/6", "surface-rotated.npy", 0.05), ("2", "seismic.npy", 0.06)],
)
def test_second_order_agrees_with_independent_solutions(data, test, file, mean):
    file = data.parent / "reference" / file
    if not file.is_file():
        pytest.skip(f"needs {file.name}, in a folder named reference beside FMLBR_DATA_DIR")
    make, nodes = problems.SMOOTH_TESTS[test]
    assert np.all(np.less(problems.measure_errors(make(nodes).solve(order=2), np.load(file)), (0.5, mean)))


@pytest.mark.parametrize(("scheme", "follows"), [("lbr", True), ("fm8", False), ("agsi", False)])
def test_only_lbr_follows_the_spiral_on_a_coarse_grid(scheme, follows):
    # The spiral is 9.6 long, and the straight line 1.4.
    assert (problems.spiral(201).follow((1, -1), scheme=scheme).length > 7) == follows


def test_thin_tubes_halve_the_error_on_the_spiral():
    problem, limit = problems.spiral(501), 0.535
    plain, refined = (problem.solve(thin_tubes=option)[0, -1] - limit for option in (False, True))
    assert abs(refined) < 0.5 * plain


def test_the_path_climbs_the_helix():
    whole = problems.helix()
    slab = type(whole.image)(whole.image.array[:74], whole.image.spacing, whole.image.origin)
    # One turn is 6.3 long, and rises by 0.8.
    line = problems.Problem(slab, (1, 0, 0)).follow((1, 0, 0.8))
    assert line.length > 6
    assert np.abs(np.hypot(*line.points.T[:2]) - 1).max() < 0.05


@pytest.mark.parametrize("row", published.EXPONENTIAL_ROWS, ids=lambda row: f"{row.parameters[0]}-{row.ratio}")
@pytest.mark.parametrize("scheme", ["lbr", "agsi"])
def test_errors_in_an_exponential_metric_are_the_papers_or_less(row, scheme):
    ratio, *errors = problems.solve_exponential(*row.parameters, scheme)
    assert ratio == pytest.approx(row.ratio, abs=0.02)
    assert np.all(np.less(errors, np.multiply(row.errors[scheme], 1.1)))
