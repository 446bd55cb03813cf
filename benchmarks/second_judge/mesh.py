"""Triangles for NGSolve in a box, in layers that shrink toward chosen points."""

import math
from itertools import pairwise, product

import netgen.meshing
import ngsolve as ng
import numpy as np
from netgen.geom2d import SplineGeometry

EDGES = ("left", "bottom", "right", "top")
LARGEST_CELL, RATIO = 0.5, 0.3


def graded_mesh(layers, halvings):
    """`layers` has a count for each point, and the box's corners are among them."""
    points, cells = _triangles(*(sorted(set(s)) for s in zip(*layers, strict=True)))
    for at, count in layers.items():
        vertex = int(np.argmin([math.dist(point, at) for point in points]))
        for _ in range(count):
            cells += _layer(points, cells, vertex)
    points, cells = np.array(points), np.array(cells, np.int32)
    mesh = netgen.meshing.Mesh(dim=2)
    mesh.AddPoints(np.column_stack([points, np.zeros(len(points))]))
    mesh.AddElements(2, mesh.AddRegion("wood", dim=2), cells)
    sides = np.stack([cells, np.roll(cells, -1, axis=1)], axis=-1).reshape(-1, 2)
    levels = [*points.min(axis=0), *points.max(axis=0)]
    for k, (name, level) in enumerate(zip(EDGES, levels, strict=True)):
        on = sides[(points[sides, k % 2] == level).all(axis=1)]
        mesh.AddElements(1, mesh.AddRegion(name, dim=1), on)
    for _ in range(halvings):
        mesh.Refine()
    return ng.Mesh(mesh)


def _triangles(xs, ys):
    """Netgen's points and triangles, with a vertex wherever two grid lines cross."""
    geometry = SplineGeometry()
    point = {at: geometry.AppendPoint(*at) for at in product(xs, ys)}

    def line(start, end, wood_on_left, wood_on_right):
        sides = {"leftdomain": int(wood_on_left), "rightdomain": int(wood_on_right)}
        geometry.Append(["line", point[start], point[end]], **sides)

    for (a, b), y in product(pairwise(xs), ys):
        line((a, y), (b, y), y != ys[-1], y != ys[0])
    for (a, b), x in product(pairwise(ys), xs):
        line((x, a), (x, b), x != xs[0], x != xs[-1])
    mesh = geometry.GenerateMesh(maxh=LARGEST_CELL)
    points = mesh.Coordinates().copy()
    # The layers magnify any round-off that leaves a point beside its line.
    for along, levels in zip(points.T, (xs, ys), strict=True):
        for level in levels:
            along[np.abs(along - level) < 1e-10] = level
    return list(points), (mesh.Elements2D().NumPy()["nodes"][:, :3] - 1).tolist()


def _layer(points, cells, vertex):
    """Shrink the cells at a vertex in place, and return those that fill the gaps."""
    centre, nearer, added = points[vertex], {}, []
    for cell in (cell for cell in cells if vertex in cell):
        a, b = (cell[(cell.index(vertex) + k) % 3] for k in (1, 2))
        for n in {a, b} - nearer.keys():
            nearer[n] = len(points)
            points.append(centre + RATIO * (points[n] - centre))
        c, d = nearer[a], nearer[b]
        cell[:] = vertex, c, d
        # The shorter diagonal leaves the less blunt angle.
        if math.dist(centre, points[a]) > math.dist(centre, points[b]):
            added += [[c, a, b], [c, b, d]]
        else:
            added += [[c, a, d], [a, b, d]]
    return added
