import numpy as np
import pytest
from scipy import sparse

from fem import ModelError, linear


@pytest.fixture(params=["cholmod", "superlu"])
def factorize(request, monkeypatch):
    if request.param == "cholmod":
        pytest.importorskip("cvxopt")
    monkeypatch.setattr(linear, "has_cholmod", lambda: request.param == "cholmod")
    return linear.factorize


def chain(size, diagonal=2.5):
    return sparse.diags_array([-1, diagonal, -1], offsets=[-1, 0, 1], shape=(size,) * 2)


@pytest.mark.parametrize("part", [sparse.csr_array, sparse.tril])
@pytest.mark.parametrize("shape", [(30,), (30, 1), (30, 4)])
def test_the_whole_matrix_or_its_lower_triangle_is_solved(factorize, part, shape):
    exact = np.random.default_rng(0).normal(size=shape)
    solved = factorize(part(chain(30)))(chain(30) @ exact)
    np.testing.assert_allclose(solved, exact, atol=1e-13, strict=True)


def test_a_row_that_touches_every_unknown_is_solved(factorize):
    size = 2000
    matrix = chain(size).tolil()
    matrix[-1, :-2] = matrix[:-2, -1] = 1e-3
    exact = np.random.default_rng(0).normal(size=size)
    solved = factorize(matrix)(matrix @ exact)
    np.testing.assert_allclose(solved, exact, atol=1e-13)


@pytest.mark.parametrize(
    "matrix",
    [
        chain(30, 1.5),
        [[1, 1], [1, 1]],
        [[0, 1], [1, 0]],
        [[1, 0], [0, 0]],
        [[1, 0], [0, np.nan]],
    ],
)
def test_a_matrix_that_is_not_positive_definite_is_refused(factorize, matrix):
    with pytest.raises(ModelError, match="not positive definite"):
        factorize(sparse.csr_array(matrix, dtype=float))


def test_a_large_solve_says_once_how_to_get_cholmod(monkeypatch, capsys):
    monkeypatch.setattr(linear, "has_cholmod", lambda: False)
    linear._recommend_cholmod.cache_clear()
    linear.factorize(chain(100))
    assert capsys.readouterr() == ("", "")
    for _ in range(2):
        linear.factorize(chain(linear.LARGE))
    out, err = capsys.readouterr()
    assert not out
    assert err.count('pip install ".[fast]"') == 1
