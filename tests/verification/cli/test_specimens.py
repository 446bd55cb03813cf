import pytest

from fem import Wood
from verification.specimens import block, plate

SUGI = "E_R=60,E_T=30,G_RT=1.5,nu_RT=0.9"
BLOCK = ("block", "--material", SUGI, "--size", "1,2")
PL60 = "E_1=126600,E_2=21600,G_12=5490,nu_12=0.0957"
PLATE = ("plate", "--material", PL60, "--thickness", 0.625, "--size", "40,44")


def test_a_block_with_the_pith_outside_is_bracketed(woodfem):
    run = woodfem(*BLOCK, "--centre", "-1,1", "--json")
    modulus, straight, ratio = run.rows
    assert run.status == 0
    assert modulus["lower"] <= modulus["value"] <= modulus["upper"]
    assert modulus["upper"] - modulus["lower"] < 1e-5 * modulus["value"]
    assert modulus["value"] - modulus["error"] <= modulus["upper"]
    assert straight["value"] == pytest.approx(5.825, abs=5e-4)  # Okusa's E at 45°
    assert ratio["value"] == pytest.approx(modulus["value"] / straight["value"])


def test_a_block_with_the_pith_inside_meets_its_tolerance_without_bounds():
    wood = Wood(E_R=60, E_T=30, G_RT=1.5, nu_RT=0.9)
    rough, fine = (block(wood, (1, 2), (0, 0), tol=tol) for tol in (1e-3, 1e-6))
    assert fine.met
    assert fine.error <= 1e-6 * fine.value
    assert abs(rough.value - fine.value) <= rough.error
    assert fine.rows[0].lower is None


def test_the_bounds_hold_an_exact_value():
    row = block("E=7,nu=0.3", (3, 1), (0, 5), plane="strain").rows[0]
    assert row.lower <= 7 / (1 - 0.3**2) <= row.upper


def test_a_tolerance_out_of_reach_gives_the_best_and_status_1(woodfem):
    run = woodfem(*BLOCK, "--centre", "10,0", "--tol", 1e-14)
    assert run.status == 1
    assert "28.39820" in run.out
    assert "out of reach" in run.out


def test_one_mesh_says_that_it_has_no_estimate(woodfem):
    run = woodfem(
        *BLOCK, "--centre", "0,0", "--method", "Q8", "--divisions", 4, "--json"
    )
    assert (run.rows[0]["error"], run.rows[0]["dofs"]) == (
        None,
        2 * (5 * 9 + 4 * 9 + 5 * 8),
    )
    assert "no error estimate" in run.rows[0]["note"]


def test_a_plate_on_tsujinos_mesh_gives_his_printed_value(woodfem):
    words = ("--size", "40,40", "--force", 1000, "--method", "acm", "--divisions", 10)
    board = (
        "--material",
        "E_1=132800,E_2=20400,G_12=5820,nu_12=0.139",
        "--thickness",
        0.62,
    )
    (row,) = woodfem("plate", *board, *words, "--json").rows
    assert row["value"] == pytest.approx(21.7, abs=0.05)


@pytest.mark.parametrize("angle", [30, -30])
def test_a_plate_meets_its_tolerance_against_ritz(woodfem, angle):
    load = ("--angle", angle, "--force", 1, "--at", "10,11", "--tol", 1e-5, "--json")
    (ours,) = woodfem(*PLATE, *load).rows
    ritz = woodfem("reference", *PLATE, *load).rows[0]
    assert abs(ours["value"] - ritz["value"]) <= ours["error"] + ritz["error"]
    assert ours["error"] <= 1e-5 * ours["value"]


def test_a_library_plywood_has_its_own_thickness_and_units():
    answer = plate("PL60", None, (400, 440), force=9.80665)
    # Hirashima's series gives 21.4 thousandths of a centimetre under 1 kgf.
    assert answer.value == pytest.approx(0.214, abs=5e-4)
    assert str(answer).endswith(" mm")


@pytest.mark.parametrize(
    ("words", "shown"),
    [
        ((*BLOCK, "--centre", "0.2,0.1"), "σ_y"),
        ((*PLATE, "--pressure", 1), "supported"),
    ],
)
def test_plots_are_drawn_and_the_text_fits(woodfem, tmp_path, words, shown):
    run = woodfem(*words, "--plot", tmp_path / "picture.svg")
    assert max(map(len, run.out.splitlines())) <= 80
    assert "±" in run.out
    assert shown in (tmp_path / "picture.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ((*BLOCK, "--centre", "1"), "--centre takes two numbers"),
        ((*BLOCK, "--centre", "1,1", "--tol", 0), "tolerance"),
        ((*BLOCK, "--centre", "1,1", "--tol", 2), "tolerance"),
        ((*BLOCK, "--centre", "1,1", "--plane", "strain"), "needs E_L"),
        ((*BLOCK, "--centre", "1,1", "--method", "q8"), "its divisions"),
        ((*BLOCK, "--centre", "1,1", "--divisions", 2, "--tol", 0.1), "not both"),
        ((*BLOCK, "--centre", "1,1", "--method", "q8", "--divisions", 10**5), "limit"),
        ((*BLOCK, "--centre", "1,1", "--plot", "stress.doc"), ".png, .svg or .pdf"),
        (PLATE, "either a force or a pressure"),
        ((*PLATE, "--force", 1, "--edges", "SFFF"), "free to turn"),
        ((*PLATE, "--force", 1, "--at", "50,1"), "off the plate"),
        (
            ("plate", "--material", "redwood", "--size", "1,1", "--force", 1),
            "thickness",
        ),
    ],
)
def test_bad_input_gets_its_cause(woodfem, words, cause):
    run = woodfem(*words)
    assert (run.status, run.out) == (2, "")
    assert cause in run.err
