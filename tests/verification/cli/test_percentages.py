"""`--tol 0.5%` is `--tol 0.005`, wherever the tolerance is relative."""

from pathlib import Path

import pytest

BLOCK = ("block", "--material", "sugi", "--size", "1,2", "--centre", "0,0")
PLATE = ("plate", "--material", "PL60", "--size", "400,440", "--force", 1)


@pytest.fixture(autouse=True)
def _tables(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("values.csv").write_text("h,w\n4,1.0016\n2,1.0004\n1,1.0001\n")
    Path("errors.csv").write_text("h,e\n4,6.4\n2,1.6\n1,0.4\n")
    Path("percent.csv").write_text("h,e (%)\n4,6.4\n2,1.6\n1,0.4\n")


@pytest.mark.parametrize(
    "words",
    [
        BLOCK,
        PLATE,
        ("sweep", *BLOCK, "--vary", "x=0", "--jobs", 1),
        ("converge", "values.csv"),
    ],
)
def test_a_percentage_is_its_fraction(woodfem, words):
    run = woodfem(*words, "--tol", "0.07%", "--json")
    assert (run.status, run.rows[0]["tolerance"]) == (0, 0.0007)


def test_a_reference_is_held_to_a_percentage(woodfem):
    typed = ("1%", "1e-20%", "1e-22")
    met, missed, plain = (woodfem("reference", *PLATE, "--tol", tol) for tol in typed)
    assert (met.status, missed.status) == (0, 1)
    assert missed == plain


def test_a_large_percentage_gets_no_warning(woodfem):
    run = woodfem("converge", "values.csv", "--tol", "150 %", "--json")
    assert run.rows[0]["tolerance"] == 1.5
    assert "warning" not in run.err


@pytest.mark.parametrize(("tol", "status"), [("0.5%", 0), ("0.3%", 1)])
def test_errors_in_per_cent_are_held_to_a_percentage(woodfem, tol, status):
    assert woodfem("converge", "percent.csv", "--errors", "--tol", tol).status == status


def test_errors_in_another_unit_refuse_a_percentage(woodfem):
    run = woodfem("converge", "errors.csv", "--errors", "--tol", "50%")
    assert (run.status, run.out) == (2, "")
    assert "plain number" in run.err


@pytest.mark.parametrize("tol", ["%", "1%%", "%1", "1%2", "0,5%", "tight", ""])
def test_any_other_text_is_shown_both_forms(woodfem, tol):
    run = woodfem(*BLOCK, "--tol", tol)
    assert run.status == 2
    assert "0.005 or 0.5%" in run.err
