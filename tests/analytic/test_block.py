import pytest

from analytic import block_modulus
from analytic.constants import Constants

SUGI = Constants(E_1=60, E_2=30, G_12=1.5, nu_12=0.9)

# Okusa's 1 × 2 specimens by centre, with the moduli on which two high-order
# displacement solvers agree: within 1e-7 with the pith, and 3e-7 without.
WITH_PITH = {
    (0, 0): 18.857332,
    (0.5, 0): 13.631988,
    (0, 0.5): 19.608918,
    (0, 1): 25.181382,
    (0.5, 0.5): 14.141564,
}
WITHOUT_PITH = {
    (1, 0): 9.6847414,
    (1.5, 0): 12.037236,
    (3, 0): 19.321159,
    (5, 0): 24.631669,
    (10, 0): 28.398209,
    (0, 1.5): 40.796407,
    (0, 3): 52.613827,
    (0, 5): 56.814882,
    (1, 1): 8.1124651,
    (1.5, 1.5): 6.8283262,
    (2, 2): 6.3801247,
    (5, 5): 5.9114945,
}


@pytest.mark.parametrize(("centre", "modulus"), (WITH_PITH | WITHOUT_PITH).items())
def test_the_papers_specimens_lie_within_the_bar(centre, modulus):
    tolerance, doubt = (1e-5, 1e-7) if centre in WITH_PITH else (1e-6, 3e-7)
    result = block_modulus(SUGI, (1, 2), centre, tolerance)
    assert -doubt <= modulus / result.lower - 1 <= result.error / result.lower + doubt
    assert result.error <= tolerance * result.lower
