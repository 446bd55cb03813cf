import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fem import Focus, ModelError, disk_mesh, rectangle_mesh, ring_mesh
from fem.meshes.quality import jacobian_ratios


def length(mesh, sides):
    nodes = mesh.points[mesh.side_nodes(sides)]
    return np.linalg.norm(np.diff(nodes, axis=1), axis=2).sum()


def smallest_cell_at(mesh, point):
    node = np.linalg.norm(mesh.points - point, axis=1).argmin()
    assert mesh.points[node] == pytest.approx(point, abs=1e-10)
    cells = [block.nodes[(block.nodes == node).any(axis=1)] for block in mesh.blocks]
    return min(
        np.ptp(mesh.points[c], axis=1).max(axis=1).min() for c in cells if len(c)
    )


def test_divisions_count_cells_across_the_shorter_side():
    assert rectangle_mesh((1, 2), 4).cell_count == 4 * 8
    assert rectangle_mesh((6, 2), 3).cell_count == 9 * 3
    assert rectangle_mesh((6, 2), (1, 5), subdivide=2).cell_count == 20


near_a_side = st.sampled_from([0, 1e-9, 1e-4, 0.01, 0.2, 0.5, 0.93, 1 - 1e-7, 1])
fractions = near_a_side | st.floats(0.001, 0.999)


@given(fractions, fractions, st.sampled_from([(1, 2), (20, 1), (0.003, 0.004)]))
def test_a_rectangle_graded_toward_any_point_is_sound(x, y, size):
    at = (x * size[0], y * size[1])
    corners = [Focus((i * size[0], j * size[1]), 2) for i in (0, 1) for j in (0, 1)]
    mesh = rectangle_mesh(size, 2, toward=[Focus(at, 4), *corners])
    assert mesh.area == pytest.approx(math.prod(size))
    assert jacobian_ratios(mesh).min() > 0.01
    assert smallest_cell_at(mesh, at) <= 0.3**4 * min(size)
    # A hanging node would add sides to the boundary.
    assert length(mesh, mesh.boundary) == pytest.approx(2 * sum(size))
    for name, side in zip(("bottom", "right", "top", "left"), size * 2, strict=True):
        assert length(mesh, mesh.group(name).sides) == pytest.approx(side)


@given(
    st.sampled_from([0, 0.05, 1]),
    st.sampled_from([(0, 360), (0, 90), (100, 260), (-200, 100), (10, 11)]),
    st.sampled_from([0, 0.02, 0.5, 0.999, 1]) | st.floats(0.01, 0.99),
    st.sampled_from([0, 0.01, 0.5, 1]) | st.floats(0.01, 0.99),
)
def test_a_ring_or_disk_graded_toward_any_point_is_sound(inner, sector, out, around):
    start, end = map(math.radians, sector)
    r, theta = inner + out * (2 - inner), start + around * (end - start)
    at = (5 + r * math.cos(theta), -1 + r * math.sin(theta))
    mesh = ring_mesh(
        inner, 2, 2, centre=(5, -1), sector=sector, toward=[Focus(at, 3)], subdivide=2
    )
    assert mesh.area == pytest.approx((end - start) * (4 - inner**2) / 2, rel=1e-3)
    assert jacobian_ratios(mesh).min() > 0
    assert smallest_cell_at(mesh, at) < 0.05
    sides = {"outer": 2 * (end - start), "inner": inner * (end - start)}
    if sector != (0, 360):
        sides |= {"start": 2 - inner, "end": 2 - inner}
    lengths = {name: length(mesh, group.sides) for name, group in mesh.groups.items()}
    assert lengths == pytest.approx({k: v for k, v in sides.items() if v}, rel=1e-2)
    rim = mesh.points[mesh.side_nodes(mesh.group("outer").sides)]
    assert np.linalg.norm(rim - (5, -1), axis=2) == pytest.approx(2)


def test_the_area_of_a_disk_converges_at_fourth_order():
    coarse, fine = (math.pi - disk_mesh(1, 2, subdivide=n).area for n in (2, 4))
    assert math.log2(coarse / fine) == pytest.approx(4, rel=0.02)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: rectangle_mesh((1, 0), 2), "positive width and height"),
        (lambda: rectangle_mesh((1, 1), 0), "at least 1"),
        (lambda: rectangle_mesh((1, 1), 10**6), "limit"),
        (lambda: rectangle_mesh((1, 1), 2, subdivide=10**5), "limit"),
        (lambda: rectangle_mesh((1, 1), 2, toward=[Focus((2, 0))]), "outside"),
        (lambda: ring_mesh(2, 1, 2), "radii must rise"),
        (lambda: ring_mesh(1, 2, 2, toward=[Focus((0, 0))]), "outside"),
        (lambda: disk_mesh(1, 2, sector=(90, 0)), "runs upward"),
        (lambda: Focus((0, 0), ratio=2), "between 0 and 1"),
    ],
)
def test_an_impossible_mesh_is_refused(make, cause):
    with pytest.raises(ModelError, match=cause):
        make()
