"""From sets of elements, faces and nodes to groups that outlive refinement."""

import numpy as np

from fem.arrays import Bools, Ints
from fem.formats.listing import Listing, distinct, joined
from fem.meshes.mesh import Group, Mesh


class GroupFinder:
    """`mesh` still has the file's nodes, and the faces of each group as its sides."""

    def __init__(self, mesh: Mesh, listing: Listing, cell_of: Ints) -> None:
        self._mesh, self._listing, self._cell_of = mesh, listing, cell_of
        self._along = mesh.side_nodes(mesh.sides)
        self._outer = np.bincount(mesh.edges)[mesh.edges] == 1
        self._used = self._nodes_of(np.arange(mesh.cell_count))
        keys = self._key(self._along[:, 0], self._along[:, -1])
        self._order = np.argsort(keys)
        self._keys = keys[self._order]

        # For each element, the side that it lies on or the node that it is, or −1.
        sides, nodes = [], []
        for dimension, labels, own in listing.elements:
            neither = np.full(len(labels), -1)
            sides.append(self._sides_under(own) if dimension == 1 else neither)
            nodes.append(own[:, 0] if dimension == 0 else neither)
        self._side_of, self._node_of = joined(sides), joined(nodes)

    def group(self, name: str) -> Group:
        mesh, members = self._mesh, self._listing.groups[name]
        elements = joined(members.elements)
        cells = distinct(self._cell_of[elements])
        sides = [distinct(self._side_of[elements])]
        nodes = [distinct(self._node_of[elements])]
        if members.faces:
            element, side = joined(members.faces, 2).T
            whole = np.isin(mesh.sides[:, 0], self._cell_of[element[side < 0]])
            sides.append(np.flatnonzero(whole & self._outer))
        if members.nodes:
            chosen = np.zeros(len(mesh.points), bool)
            chosen[joined(members.nodes)] = True
            # The nodes of a region add nothing to its cells, and a support on the
            # cells alone goes on holding all of them as they are split.
            given = len(self._listing.points)
            if not np.array_equal(
                (chosen & self._used)[:given], self._nodes_of(cells)[:given]
            ):
                nodes.append(np.flatnonzero(chosen))
                chosen[given:] = True
                sides.append(self._sides_within(chosen))

        faces = mesh.groups[name].sides
        if len(faces):
            sides.insert(0, (mesh.sides @ [4, 1]).searchsorted(faces @ [4, 1]))
        found, single = joined(sides), distinct(joined(nodes))
        once = found[np.unique(mesh.edges[found], return_index=True)[1]]
        return Group(
            cells, mesh.sides[np.sort(once)], mesh.points[single[self._used[single]]]
        )

    def _nodes_of(self, cells: Ints) -> Bools:
        member = np.zeros(len(self._mesh.points), bool)
        for block, numbers in self._mesh.numbered_blocks():
            member[block.nodes[np.isin(numbers, cells)]] = True
        return member

    def _sides_within(self, chosen: Bools) -> Ints:
        """The sides whose nodes are all chosen.

        A linear side that cuts a corner between two chosen stretches of the boundary
        has both its nodes in the set, and is no part of the line that was meant.
        """
        within = chosen[self._along].all(axis=1)
        if self._mesh.order == 1:
            on_stretch = np.zeros_like(chosen)
            on_stretch[self._along[within & self._outer]] = True
            within &= self._outer | ~on_stretch[self._along].all(axis=1)
        return np.flatnonzero(within)

    def _sides_under(self, lines: Ints) -> Ints:
        """The side under each line, or −1. Of two, the one whose cell is on its left.

        Formats differ on whether a line's far end is its second node or its last.
        """
        found = np.full(len(lines), -1)
        for start, end in ((1, 0), (-1, 0), (0, 1), (0, -1)):
            keys = self._key(lines[:, start], lines[:, end])
            place = np.minimum(self._keys.searchsorted(keys), len(self._keys) - 1)
            found = np.where(self._keys[place] == keys, self._order[place], found)
        return found

    def _key(self, start: Ints, end: Ints) -> Ints:
        return start * len(self._mesh.points) + end
