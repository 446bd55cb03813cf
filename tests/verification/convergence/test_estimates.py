import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from verification.convergence import (
    estimate,
    least_squares,
    observed_rates,
    size_needed,
)


def halving(*values):
    return estimate([2.0**-i for i in range(len(values))], values)


def plane(*cells):
    return [count**-0.5 for count in cells]


# Celik et al. (2008), Table 1, and Slater's NASA tutorial, carried to more digits.
@pytest.mark.parametrize(
    ("sizes", "values", "status", "published"),
    [
        (
            plane(18000, 8000, 4500),
            [6.063, 5.972, 5.863],
            "converging",
            (1.533969, 6.168496, 2.1750),
        ),
        (
            plane(18000, 4500, 980),
            [10.788, 10.725, 10.605],
            "converging",
            (0.751901, 10.880104, 1.0672),
        ),
        (
            plane(18000, 4500, 980),
            [6.0042, 5.9624, 6.0909],
            "oscillating",
            (1.507692, 6.026874, 0.4720),
        ),
        (
            [1, 2, 4],
            [0.97050, 0.96854, 0.96178],
            "converging",
            (1.786170, 0.971300, 0.1031),
        ),
    ],
)
def test_published_examples(sizes, values, status, published):
    found = estimate(sizes, values)
    assert (found.value, found.status) == (values[0], status)
    assert (found.order, found.extrapolated) == pytest.approx(published[:2], abs=5e-7)
    assert 100 * found.gci == pytest.approx(published[2], abs=5e-5)
    assert found.error >= found.gci * found.value


@given(st.floats(0.2, 8), st.floats(1.1, 3), st.floats(1.1, 3))
def test_a_power_law_is_recovered_for_any_ratios(order, first, second):
    sizes = [first * second, second, 1]
    found = estimate(sizes, [3 - h**order for h in sizes])
    assert found.status == "converging"
    assert (found.order, found.extrapolated) == pytest.approx((order, 3))
    assert found.error >= 1


@given(st.floats(-3, 0), st.floats(1.1, 3), st.floats(1.1, 3))
def test_unbounded_growth_is_never_extrapolated(order, first, second):
    sizes = [first * second, second, 1]
    found = estimate(sizes, [h**order - math.log(h) for h in sizes])
    assert found.status == "diverging"
    assert found.extrapolated is found.gci is found.error is None
    assert "point force" in found.explanation


def test_growing_steps_have_a_negative_order():
    found = halving(1.0, 1.1, 1.3)
    assert (found.status, found.extrapolated) == ("diverging", None)
    assert found.order == pytest.approx(-1)


def test_second_order():
    found = halving(17, 5, 2)
    assert (found.order, found.extrapolated) == pytest.approx((2, 1))


def test_the_bar_of_an_oscillation_spans_it():
    found = halving(3.028, 2.660, 2.994)
    assert found.status == "oscillating"
    assert found.error >= 3.028 - 2.660


def test_equal_swings_oscillate_and_growing_ones_diverge():
    assert halving(1, 2, 1).status == "oscillating"
    assert halving(1, 2, 1).extrapolated is None
    assert halving(1, -2, 4, -8).status == "diverging"


@pytest.mark.parametrize(
    "values", [(5, 5), (0, 0, 0), (7, 7 + 1e-13, 7 - 2e-13), (6, 7, 7, 7)]
)
def test_a_constant_is_exact(values):
    found = halving(*values)
    assert (found.status, found.order, found.gci) == ("exact", None, None)
    assert found.error < 1e-12


def test_a_wild_coarse_value_does_not_turn_the_rest_into_round_off():
    assert halving(1e20, 17, 5, 2).status == "converging"


@pytest.mark.parametrize("values", [(), (1,), (1, 2), (math.nan, None, math.inf)])
def test_too_few_meshes(values):
    found = halving(*values)
    assert (found.status, found.error, found.order) == ("undetermined", None, None)


@pytest.mark.parametrize("values", [(1.1, 1, 1), (1, 1, 1.1)])
def test_one_zero_step_shows_no_order(values):
    found = halving(*values)
    assert (found.status, found.order) == ("undetermined", None)
    assert found.error >= 0.1


def test_a_value_of_zero_has_a_bar_but_no_gci():
    found = halving(15, 3, 0)
    assert (found.gci, found.extrapolated) == (None, pytest.approx(-1))
    assert found.error >= 1


def test_failed_runs_are_left_out_with_a_note():
    found = estimate([4, 3, 2, 1], [17, math.nan, 5, 2])
    assert found.order == pytest.approx(2)
    assert "1 failed run" in found.note
    assert "h = 3" in found.note


@pytest.mark.parametrize(
    ("sizes", "message"),
    [
        ([2, 1, 1], "Two runs have the mesh size 1, with the values 5 and 2"),
        ([2, 1, 0], "positive"),
        ([2, 1, math.nan], "positive"),
        ([2, 1], "2 mesh sizes but 3 values"),
    ],
)
def test_bad_sizes(sizes, message):
    with pytest.raises(ValueError, match=message):
        estimate(sizes, [17, 5, 2])


@pytest.mark.parametrize(
    "error",
    [
        pytest.param(lambda h: 0.02 * h**0.7 + h**2, id="falling order"),
        pytest.param(lambda h: h**2 - 3 * h**3, id="error changes sign"),
        pytest.param(lambda h: 0.004 * h**2 - h**4, id="turning point"),
    ],
)
def test_the_bar_holds_before_the_asymptotic_range(error):
    for count in (4, 5, 6, 7):
        sizes = [0.5 / 2**i for i in range(count)]
        found = estimate(sizes, [1 + error(h) for h in sizes])
        assert found.error >= abs(error(sizes[-1]))


@pytest.mark.parametrize("order", [1, 2, 4, 6])
def test_the_bar_is_tight_where_the_order_is_confirmed(order):
    found = halving(*(1 + 2.0 ** (-order * i) for i in range(4)))
    assert 1 < found.error / (found.value - 1) < 2


@given(st.lists(st.floats(-1e300, 1e300), max_size=6), st.floats(1.0001, 50))
def test_any_numbers_give_a_status_and_no_nan(values, ratio):
    found = estimate([ratio**i + i for i in range(len(values))], values)
    figures = (found.order, found.extrapolated, found.gci, found.error)
    assert found.explanation
    assert not any(math.isnan(figure or 0) for figure in figures)


# As printed by MARIN's program for the method of Eça and Hoekstra (2014).
@pytest.mark.parametrize(
    ("weighted", "limit", "order"),
    [(False, 0.097959, 1.4928), (True, 0.098112, 1.5121)],
)
def test_published_fit(weighted, limit, order):
    values = [0.1030, 0.1045, 0.1069, 0.1121, 0.1236]
    fit = least_squares([1, 1.2, 1.5, 2, 3], values, weighted=weighted)
    assert fit.limit == pytest.approx(limit, abs=5e-7)
    assert fit.order == pytest.approx(order, abs=5e-5)


def test_the_fit_reaches_high_orders_in_any_units():
    sizes = [1, 1.5, 2, 3]
    fit = least_squares([1e-6 * h for h in sizes], [1e9 * (2 + h**6) for h in sizes])
    assert (fit.limit, fit.order) == pytest.approx((2e9, 6), rel=1e-5)


def test_no_fit_without_a_limit():
    assert least_squares([8, 4, 2, 1], [1, 2, 4, 8]) is None
    assert least_squares([8, 4, 2, 1], [1, 1, 1, 1]) is None
    with pytest.raises(ValueError, match="needs 4 meshes"):
        least_squares([4, 2, 1], [17, 5, 2])


def test_rates_follow_the_rows_as_given():
    rates = observed_rates([2, 1, 4, 3], [2.5e-3, 0, 1e-2, math.nan])
    assert rates == [pytest.approx(2), None, None, None]


def test_size_needed():
    assert size_needed(4, 0.004, 2, 0.001) == pytest.approx(2)
    with pytest.raises(ValueError, match="order must be positive"):
        size_needed(4, 0.004, -1, 0.001)
