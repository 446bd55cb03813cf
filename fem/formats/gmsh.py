"""Gmsh's formats 2.2 and 4.1, as text or binary."""

import re

import numpy as np

from fem.arrays import Floats, Ints
from fem.formats.cursor import CUT_OFF, Cursor, quoted
from fem.formats.listing import (
    CELL_KINDS,
    SOLID,
    Elements,
    Listing,
    Numbering,
    Tags,
    by_value,
    joined,
)

# The dimension and the number of nodes of each type of element.
TYPES = {15: (0, 1), 1: (1, 2), 8: (1, 3), 2: (2, 3), 9: (2, 6)}
TYPES |= {3: (2, 4), 16: (2, 8), 10: (2, 9)}
SOLID_TYPES = {4, 5, 6, 7, 11, 12, 13, 14, 17, 18, 19, 29, 30, 31, 92, 93}


def read_gmsh(data: bytes) -> Listing:
    return _Reader(data).read()


class _Reader:
    def __init__(self, data: bytes) -> None:
        self.cursor = Cursor(data)
        self.listing, self.tags = Listing(), Tags()
        self.names: dict[tuple[int, int], str] = {}
        self.physical: dict[tuple[int, int], Ints] = {}
        self.nodes = Numbering(joined([]), "node")
        self.size_type = "u8"
        self.sections = {"$MeshFormat": self._format, "$PhysicalNames": self._names}

    def read(self) -> Listing:
        cursor, seen = self.cursor, set[str]()
        while section := cursor.word():
            if not section.startswith("$") or section.startswith("$End"):
                raise cursor.error(
                    f"the file has {quoted(section)} outside any section. {CUT_OFF}"
                )
            if section == "$PartitionedEntities":
                raise cursor.error("the mesh is partitioned. Save it in one piece.")
            if section in seen & {"$Nodes", "$Elements"}:
                raise cursor.error(f"a second {section}. Save one mesh in a file.")
            seen.add(section)
            cursor.line()
            end = f"$End{section[1:]}"
            if section in self.sections:
                self.sections[section]()
            else:
                found = cursor.data.find(end.encode(), cursor.position)
                cursor.position = len(cursor.data) if found < 0 else found
            cursor.expect(end)
        for section in ("$MeshFormat", "$Nodes", "$Elements"):
            if section not in seen:
                raise cursor.error(f"the file ends without {section}. {CUT_OFF}")
        self.tags.name(self.listing, self.names)
        return self.listing

    def _format(self) -> None:
        cursor = self.cursor
        version, binary, size = cursor.word(), cursor.word(), cursor.line()
        if version in ("2", "2.0", "2.1", "2.2"):
            self.sections |= {"$Nodes": self._nodes_2, "$Elements": self._elements_2}
        elif version == "4.1":
            self.sections |= {"$Nodes": self._nodes_4, "$Elements": self._elements_4}
            self.sections["$Entities"] = self._entities
        else:
            raise cursor.error(
                f"the format's version is {quoted(version)}. Save the mesh as 4.1 or "
                "2.2, with gmsh -format msh41."
            )
        if binary == "1":
            one = cursor.take(4, "mark of the byte order")
            if one not in (b"\1\0\0\0", b"\0\0\0\1"):
                raise cursor.error(
                    "the binary data has been changed, perhaps by a text editor. "
                    "Export the mesh again."
                )
            cursor.byte_order = "<" if one[0] else ">"
            self.size_type = "u4" if size == "4" else "u8"

    def _names(self) -> None:
        for _ in range(self.cursor.count("names")):
            key = self.cursor.count("dimensions"), self.cursor.count("a group")
            if name := re.sub(r'^"|"$', "", self.cursor.line()):
                self.names[key] = name

    def _kind(self, code: int) -> tuple[int, int]:
        if code in SOLID_TYPES:
            raise self.cursor.error(SOLID[0].lower() + SOLID[1:])
        if code not in TYPES:
            raise self.cursor.error(
                f"Gmsh's element type {code} is not of order 1 or 2. {CELL_KINDS}"
            )
        return TYPES[code]

    def _add(self, dimension: int, labels: Ints, nodes: Ints) -> Ints:
        indices = self.nodes.find(nodes, "Element", labels)
        return self.listing.add(Elements(dimension, labels, indices))

    def _nodes_2(self) -> None:
        cursor = self.cursor
        count = cursor.count("nodes")
        what = f"{count:,} nodes"
        if order := cursor.byte_order:
            cursor.line()
            record = np.dtype([("number", order + "i4"), ("point", order + "f8", 3)])
            records = np.frombuffer(cursor.take(count * record.itemsize, what), record)
            numbers, points = records["number"].astype(int), records["point"]
        else:
            table = cursor.floats(4 * count, what).reshape(-1, 4)
            numbers, points = cursor.whole(table[:, 0], what), table[:, 1:]
        self.nodes, self.listing.points = Numbering(numbers, "node"), points

    def _elements_2(self) -> None:
        cursor = self.cursor
        count = cursor.count("elements")
        cursor.line()
        start = cursor.position
        values = cursor.integers_before("$EndElements", "elements")
        end, cursor.position = cursor.position, start
        label_at, code, tag_count = self._records(values, count).T
        cursor.position = end
        tags_at = label_at + (1 if cursor.byte_order else 3)
        for kind, rows in by_value(code):
            dimension, width = TYPES[kind]
            nodes = values[(tags_at + tag_count)[rows, None] + np.arange(width)]
            elements = self._add(dimension, values[label_at[rows]], nodes)
            tags = np.abs(values[tags_at[rows]]) * (tag_count[rows] > 0)
            self.tags.add(dimension, tags[tags > 0], elements[tags > 0])

    def _records(self, values: Ints, count: int) -> Ints:
        """Each element's place, type and number of tags.

        A record's length is in its head, so they can only be found one by one.
        """
        numbers, at, binary = values.tolist(), 0, self.cursor.byte_order
        found: list[tuple[int, int, int]] = []
        while at + 3 <= len(numbers):
            if binary:
                code, run, tags = numbers[at : at + 3]
                at += 3
            else:
                run, code, tags = 1, numbers[at + 1], numbers[at + 2]
            length = (1 if binary else 3) + tags + self._kind(code)[1]
            if min(run, tags) < 0 or at + run * length > len(numbers):
                break
            found += [(at + k * length, code, tags) for k in range(run)]
            at += run * length
        if len(found) != count or at != len(numbers):
            raise self.cursor.error(
                f"the file promises {count:,} elements, and has {len(found):,} whole "
                f"ones. {CUT_OFF}"
            )
        return np.array(found, int).reshape(-1, 3)

    def _sizes(self, count: int, what: str) -> Ints:
        return self.cursor.integers(count, what, self.size_type)

    def _entities(self) -> None:
        cursor, what = self.cursor, "entities"
        for dimension, count in enumerate(self._sizes(4, what).tolist()):
            for _ in range(count):
                tag = cursor.integers(1, what).item()
                cursor.floats(6 if dimension else 3, what)
                groups = cursor.integers(self._sizes(1, what).item(), what)
                self.physical[dimension, tag] = np.abs(groups)
                if dimension:
                    cursor.integers(self._sizes(1, what).item(), what)

    def _block_head(self, what: str) -> list[int]:
        return [*self.cursor.integers(3, what).tolist(), self._sizes(1, what).item()]

    def _check_total(self, promised: int, found: int, what: str) -> None:
        if promised != found:
            raise self.cursor.error(
                f"the file promises {promised:,} {what}, and has {found:,}. {CUT_OFF}"
            )

    def _nodes_4(self) -> None:
        numbers: list[Ints] = []
        points: list[Floats] = [np.empty((0, 3))]
        blocks, total, _, _ = self._sizes(4, "nodes").tolist()
        for _ in range(blocks):
            dimension, _, parametric, count = self._block_head("nodes")
            width, what = 3 + (dimension % 4 if parametric else 0), f"{count:,} nodes"
            numbers.append(self._sizes(count, what))
            table = self.cursor.floats(count * width, what).reshape(-1, width)
            points.append(table[:, :3])
        self.nodes = Numbering(joined(numbers), "node")
        self.listing.points = np.concatenate(points)
        self._check_total(total, len(self.listing.points), "nodes")

    def _elements_4(self) -> None:
        blocks, total, _, _ = self._sizes(4, "elements").tolist()
        for _ in range(blocks):
            _, entity, code, count = self._block_head("elements")
            dimension, width = self._kind(code)
            table = self._sizes(count * (1 + width), f"{count:,} elements")
            table = table.reshape(-1, 1 + width)
            elements = self._add(dimension, table[:, 0], table[:, 1:])
            for tag in self.physical.get((dimension, entity), ()):
                self.tags.add(dimension, np.full(count, tag), elements)
        self._check_total(total, self.listing.element_count, "elements")
