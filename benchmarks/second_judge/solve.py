"""NGSolve as a judge of the bars that are finer than the references can tell.

It shares no code with the solver, and has meshes of its own. Round by round the order
rises by two and layers are added. The error is taken as the whole of the last change,
which holds if each round at least halves it.
"""

from itertools import product

import ngsolve as ng
import numpy as np

from benchmarks.second_judge.mesh import EDGES, graded_mesh
from benchmarks.speed.work import stiffness_terms

ORDERS = (6, 8, 10, 12, 14)
# Layers for each order. A cell at a corner needs some digits beyond its position's,
# which the pith, at the origin, does not. Where a plate moves, round-off grows as 1/h².
AT_CORNER, AT_PITH, AT_FORCE, AT_FREE_CORNER = 1.7, 4, 0.7, 0.4
CORRECTIONS = 10
ROUND_OFF = 1e-13

ng.SetNumThreads(1)
ng.SetHeapSize(200_000_000)


def block_modulus(constants, size, centre, tolerance):
    """The modulus between frictionless platens, and its error."""
    centre, half = np.divide(centre, min(size)), np.divide(size, 2 * min(size))
    nearest = np.clip(0, centre - half, centre + half)
    low, high = (
        np.clip(centre - half, -2 * half, 0),
        np.clip(centre + half, 0, 2 * half),
    )
    shares = dict.fromkeys(product(*zip(low, high, strict=True)), AT_CORNER)
    if np.hypot(*nearest) < 0.1:
        shares[0, 0] = AT_PITH
    x, y = ng.x + nearest[0], ng.y + nearest[1]
    s11, s22, s12, s66 = map(float, constants.compliance())
    along_rings = np.linalg.inv([[s11, s12, 0], [s12, s22, 0], [0, 0, s66]])
    stiffness = _matrix(stiffness_terms(x, y, along_rings))

    def modulus(order):
        mesh = _mesh(shares, order, halvings=2)
        space = ng.VectorH1(mesh, order=order, dirichlety="bottom|top")
        u, v = space.TnT()
        density = stiffness * _strain(ng.Grad(u)) * _strain(ng.Grad(v))
        terms = density.Compile() * ng.dx(bonus_intorder=6)
        free = space.FreeDofs(True)
        free[0] = False
        # The displacement is a uniform squeeze, and what is found here.
        squeeze = ng.CF((0, -1, 0))
        load = ng.LinearForm(space)
        load += -(stiffness * squeeze * _strain(ng.Grad(v))) * ng.dx(bonus_intorder=16)
        found = _solve(space, terms, load.Assemble().vec, free)
        strain = squeeze + _strain(ng.Grad(found))
        energy = (stiffness * strain * strain).Compile()
        return ng.Integrate(energy, mesh, order=2 * order + 10) / np.prod(2 * half)

    return _judged(modulus, tolerance)


def deflection(plate, at, tolerance, force=0.0, pressure=0.0):
    """At a point, under a force there or even pressure, and its error.

    The method is that of Hellan, Herrmann and Johnson, with the slope across each side
    as an unknown, so that the moments condense out.
    """
    unit, rigidity = min(plate.length, plate.width), plate.rigidity()
    right, top, at = plate.length / unit, plate.width / unit, np.divide(at, unit)
    shares = {tuple(at): AT_FORCE if force else 0}
    for k, corner in enumerate([(0, 0), (right, 0), (right, top), (0, top)]):
        free = plate.edges[k] == plate.edges[(k + 1) % 4] == "F"
        shares[corner] = AT_FREE_CORNER if free else AT_CORNER
    held, clamped = (
        "|".join(n for n, kind in zip(EDGES, plate.edges, strict=True) if kind in kinds)
        for kinds in ("SC", "C")
    )
    compliance = _matrix(np.linalg.inv(rigidity / rigidity.max()).tolist())

    def solved(order):
        mesh = _mesh(shares, order, halvings=1)
        space = (
            ng.H1(mesh, order=order, dirichlet=held)
            * ng.HDivDiv(mesh, order=order - 1, discontinuous=True)
            * ng.NormalFacetFESpace(mesh, order=order - 1, dirichlet=clamped)
        )
        (w, moment, slope), (v, virtual, turn) = space.TnT()
        normal, on_sides = ng.specialcf.normal(2), ng.dx(element_boundary=True)

        def work(moment, w, slope):
            kink = moment * normal * normal * ((ng.grad(w) - slope) * normal)
            inside = ng.InnerProduct(moment, w.Operator("hesse"))
            return inside.Compile() * ng.dx - kink.Compile() * on_sides

        terms = work(moment, v, turn) + work(virtual, w, slope)
        terms -= (compliance * _moments(moment) * _moments(virtual)).Compile() * ng.dx
        load = ng.LinearForm(space)
        load += ng.CF(pressure * unit**2) * v * ng.dx
        # At a vertex only the vertex's own function is not zero.
        vertex = np.hypot(*(mesh.ngmesh.Coordinates() - at).T).argmin()
        load.Assemble().vec[int(vertex)] += force
        solution = _solve(space, terms, load.vec, space.FreeDofs(True), CORRECTIONS)
        return solution.vec[int(vertex)] * unit**2 / rigidity.max()

    return _judged(solved, tolerance)


def _judged(solved, tolerance):
    value = solved(ORDERS[0])
    for order in ORDERS[1:]:
        before, value = value, solved(order)
        error = abs(value - before) + ROUND_OFF * abs(value)
        if error <= tolerance * abs(value):
            break
    return value, error


def _mesh(shares, order, halvings):
    layers = {at: round(share * order) for at, share in shares.items()}
    return graded_mesh(layers, halvings)


def _solve(space, terms, load, free, corrections=0):
    """Condensed, and corrected by the whole form's residuals, which lose less."""
    form = ng.BilinearForm(terms, symmetric=True, condense=True).Assemble()
    whole, same = ng.BilinearForm(terms, nonassemble=True), ng.IdentityMatrix()
    outer = form.mat.Inverse(free, inverse="sparsecholesky")
    inverse = (same + form.harmonic_extension) @ outer @ (
        same + form.harmonic_extension_trans
    ) + form.inner_solve
    solution = ng.GridFunction(space)
    solution.vec.data = inverse * load
    if corrections:
        ng.solvers.GMRes(
            whole.mat,
            load,
            inverse,
            x=solution.vec,
            maxsteps=corrections,
            tol=1e-12 * solution.vec.Norm(),
            printrates=False,
        )
    return solution


def _matrix(rows):
    return ng.CF(tuple(term for row in rows for term in row), dims=(3, 3))


def _strain(slopes):
    return ng.CF((slopes[0, 0], slopes[1, 1], slopes[0, 1] + slopes[1, 0]))


def _moments(tensor):
    return ng.CF((tensor[0, 0], tensor[1, 1], tensor[0, 1]))
