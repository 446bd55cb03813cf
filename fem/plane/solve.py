"""From a problem and a mesh to a solution."""

import numpy as np

from fem.linear import factorize
from fem.meshes.mesh import Mesh
from fem.meshes.quality import check_folds
from fem.plane.assembly import assemble
from fem.plane.batches import make_batches
from fem.plane.loads import applied_forces
from fem.plane.methods import PlaneMethod, plane_method
from fem.plane.problem import PlaneProblem
from fem.plane.rigid import check_held
from fem.plane.size import cell_counts, check_size
from fem.plane.solution import PlaneSolution
from fem.plane.supports import Restraint


def solve_plane(
    problem: PlaneProblem, mesh: Mesh, method: str | PlaneMethod = "q8"
) -> PlaneSolution:
    """Solve on one mesh, whose cells are given the method's nodes."""
    method = plane_method(method)
    check_size(method, *cell_counts(mesh))
    check_folds(mesh)
    mesh = method.prepare(mesh)
    batches = make_batches(problem, mesh, method)
    restraint = Restraint(problem.supports, mesh)
    check_held(mesh, restraint.conditions)
    forces = applied_forces(problem, mesh, batches)

    system = assemble(batches, forces.ravel(), restraint)
    u, basis = restraint.offset.flatten(), system.basis
    if basis.shape[1]:
        load = basis.T @ (system.load - system.at_supports @ u)
        u += basis @ factorize(system.stiffness.hand_over())(load)
    unbalanced = (system.at_supports @ u - system.load).reshape(-1, 2)
    reactions = np.zeros_like(forces)
    reactions[restraint.nodes] = unbalanced[restraint.nodes]
    system.fill_interiors(u)
    return PlaneSolution(
        problem,
        mesh,
        batches,
        u.reshape(-1, 2),
        forces,
        reactions,
        restraint.share(reactions),
    )
