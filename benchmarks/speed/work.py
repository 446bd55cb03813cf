"""The work that the product and its peers are all given: Okusa's 1 × 2 Sugi blocks."""

E_R, E_T, G_RT, NU_RT = 60.0, 30.0, 1.5, 0.9
SIZE = (1.0, 2.0)
COMPLIANCE = [
    [1 / E_R, -NU_RT / E_R, 0],
    [-NU_RT / E_R, 1 / E_T, 0],
    [0, 0, 1 / G_RT],
]

# Centres, from the pith: with it in or on the block, then along T, R and the diagonal.
CENTRES = [
    *[(0, 0), (0.5, 0), (0, 0.5), (0, 1), (0.5, 0.5)],
    *[(x, 0) for x in (1, 1.5, 3, 5, 10)],
    *[(0, y) for y in (1.5, 3, 5)],
    *[(x, x) for x in (1, 1.5, 2, 5)],
]
TOLERANCE = 1e-6
UNIFORM_CENTRE = (1, 1)


def stiffness_terms(x, y, stiffness):
    """D in x and y as nested lists, for numbers, arrays or a peer's expressions."""
    square = x * x + y * y
    cc, ss, cs = x * x / square, y * y / square, x * y / square
    radial, tangential = (cc, ss, cs), (ss, cc, -cs)
    shear = (-2 * cs, 2 * cs, cc - ss)
    (d11, d12, _), (_, d22, _), (_, _, d66) = stiffness.tolist()
    return [
        [
            radial[i] * (d11 * radial[j] + d12 * tangential[j])
            + tangential[i] * (d12 * radial[j] + d22 * tangential[j])
            + d66 * shear[i] * shear[j]
            for j in range(3)
        ]
        for i in range(3)
    ]
