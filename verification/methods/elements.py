"""Our elements: on a case's own meshes, on uniform ones, and with straight grain."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from fem import Mesh, PlaneProblem, solve_plane
from verification.cases.blocks import Specimen
from verification.cases.case import Case, Check, GradedCase, Solved
from verification.methods.method import Method, Step, on_mesh


@dataclass(frozen=True)
class Element(Method):
    """On the case's own meshes, which are graded where there is a pith."""

    element: str

    def applies(self, case: Case) -> bool:
        return self.element in case.applicable

    def checks(self, case: Case) -> Sequence[Check]:
        return case.checks(self.element)

    def gated_sequence(self, case: Case) -> tuple[int, ...]:
        return case.gated_divisions(self.element)

    def solve(self, case: Case, fineness: int) -> Step:
        return on_mesh(case, fineness, lambda: self._solved(case, fineness))

    def _solved(self, case: Case, divisions: int) -> Solved:
        return case.solve(self.element, divisions)

    def _plane(self, problem: PlaneProblem, mesh: Mesh) -> Solved:
        solution = solve_plane(problem, mesh, self.element)
        return Solved(solution, solution.mesh.cell_count)


class Uniform(Element):
    """Without the grading, to show what that is worth."""

    def applies(self, case: Case) -> bool:
        return isinstance(case, GradedCase)

    def _solved(self, case: Case, divisions: int) -> Solved:
        assert isinstance(case, GradedCase)
        return self._plane(case.problem, case.uniform_mesh(divisions))


class Straight(Element):
    """With the rings running straight, as they do at the block's centre.

    That is another problem, so what is left of the error is the model's. A block
    centred on the pith is taken as loaded radially.
    """

    def applies(self, case: Case) -> bool:
        return isinstance(case, Specimen)

    def _solved(self, case: Case, divisions: int) -> Solved:
        assert isinstance(case, Specimen)
        x, y = case.block.centre
        angle = math.degrees(math.atan2(y, x)) if x or y else 90
        sections = [replace(s, pith=None, angle=angle) for s in case.problem.sections]
        problem = replace(case.problem, sections=sections)
        return self._plane(problem, case.uniform_mesh(divisions))
