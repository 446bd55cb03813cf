import numpy as np
import pytest

from verification.convergence import Gate, assess
from verification.report.figures import slopes, svg
from verification.row import Level


def row(values, **options):
    levels = [Level(0.5**k, value) for k, value in enumerate(values)]
    return assess("case", "u", levels, **options)


def test_the_shade_has_the_expected_slopes_and_the_line_the_errors():
    gated = row([18, 6, 3], reference=2, gate=Gate(order=(1, 3)))
    (axes,) = slopes.draw([gated], ["u"]).axes
    assert axes.lines[0].get_xydata().tolist() == [[1, 8], [0.5, 2], [0.25, 0.5]]
    corners = np.unique(axes.collections[0].get_paths()[0].vertices.round(9), axis=0)
    assert corners.tolist() == [[0.25, 0.5], [1, 0.5 * 4], [1, 0.5 * 4**3]]


@pytest.mark.parametrize("values", [[1, 1, 1], [1, 2], [0, 0, 0], [np.nan, 1]])
def test_there_is_no_plot_without_two_errors(values):
    assert slopes.errors_of(row(values)) == []


def test_round_off_in_a_result_leaves_its_figure_as_it_was():
    one, other = (row([17, 5, 2 + noise]) for noise in (0, 1e-13))
    assert svg.drawn(slopes.draw, [one], ["u"]) == svg.drawn(
        slopes.draw, [other], ["u"]
    )
