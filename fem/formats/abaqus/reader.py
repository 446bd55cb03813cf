"""Parts, instances and the assembly. Materials, steps and loads are not read."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from fem.arrays import Floats
from fem.formats.abaqus.keywords import Keyword, read_keywords
from fem.formats.abaqus.scope import SET_KEYWORDS, Scope
from fem.formats.abaqus.tables import element_table, node_table, placed
from fem.formats.cursor import CUT_OFF, quoted
from fem.formats.listing import Elements, Listing, Members, Numbering, joined
from fem.limits import check_cells
from fem.spelling import suggestion

GENERATORS = ("ngen", "nfill", "ncopy", "nmap", "elgen", "elcopy", "system")
BLOCKS = ("part", "assembly", "instance")


@dataclass(frozen=True)
class _Block:
    """The keywords of a part or an instance."""

    head: Keyword
    keywords: list[Keyword] = field(default_factory=list)


def read_abaqus(text: str, path: Path) -> Listing:
    parts, instances, outside = _blocks(read_keywords(text, path))
    listing, scopes = Listing(), {}
    points: list[Floats] = []
    for block in instances or parts.values():
        name, keywords = block.head.option("name"), block.keywords
        if name.casefold() in scopes:
            raise block.head.place.error(f"a second {quoted(name)}. Rename one.")
        if instances:
            keywords = _part(block.head, parts).keywords + keywords
        scope = _scope(name, keywords, listing, points, {})
        points[-1] = placed(points[-1], block.head)
        scopes[name.casefold()] = scope
    top = _scope("", outside, listing, points, scopes)
    listing.points = np.concatenate(points)
    _name_groups(listing, top, list(scopes.values()))
    return listing


def _blocks(
    keywords: list[Keyword],
) -> tuple[dict[str, _Block], list[_Block], list[Keyword]]:
    """The parts by name, the instances, and the keywords that are in neither."""
    parts: dict[str, _Block] = {}
    instances: list[_Block] = []
    outside: list[Keyword] = []
    open_blocks: list[_Block] = []
    for keyword in keywords:
        if keyword.name in GENERATORS and any(keyword.rows()):
            raise keyword.place.error(
                f"*{keyword.name.upper()} makes or moves nodes or elements, and is "
                "not read. Export the mesh with every node and element written out."
            )
        if keyword.name in BLOCKS:
            block = _Block(keyword, outside if keyword.name == "assembly" else [])
            open_blocks.append(block)
            if keyword.name == "instance":
                instances.append(block)
            elif keyword.name == "part":
                name = keyword.option("name")
                if parts.setdefault(name.casefold(), block) is not block:
                    raise keyword.place.error(f"a second {quoted(name)}. Rename one.")
        elif open_blocks and keyword.name == f"end{open_blocks[-1].head.name}":
            open_blocks.pop()
        else:
            (open_blocks[-1].keywords if open_blocks else outside).append(keyword)
    if open_blocks:
        head = open_blocks[-1].head
        name = head.name.title()
        raise head.place.error(
            f"this *{name} has no *End {name} in the file. {CUT_OFF}"
        )
    return parts, instances, outside


def _part(instance: Keyword, parts: dict[str, _Block]) -> _Block:
    name = instance.option("part")
    if name.casefold() not in parts:
        known = [part.head.option("name") for part in parts.values()]
        raise instance.place.error(
            f"there is no part {quoted(name)}. {suggestion(name, known)}"
        )
    return parts[name.casefold()]


def _scope(
    name: str,
    keywords: list[Keyword],
    listing: Listing,
    points: list[Floats],
    instances: dict[str, Scope],
) -> Scope:
    """Add the nodes to `points` and the elements to `listing`, and gather the sets."""
    first_node, first_element = sum(map(len, points)), listing.element_count
    node_blocks = [(k, *node_table(k)) for k in keywords if k.name == "node"]
    element_blocks = [(k, element_table(k)) for k in keywords if k.name == "element"]
    points.append(np.vstack([np.empty((0, 3)), *(own for _, _, own in node_blocks)]))
    nodes = Numbering(joined([numbers for _, numbers, _ in node_blocks]), "node")
    labels = joined([table.rows[:, 0] for _, table in element_blocks])
    scope = Scope(
        name,
        {"nset": nodes, "elset": Numbering(labels, "element")},
        {"nset": first_node, "elset": first_element},
        instances,
    )
    for keyword, numbers, _ in node_blocks:
        if set_name := keyword.options.get("nset"):
            scope.extend("nset", set_name, first_node + nodes.find(numbers, ""))
    for keyword, (dimension, shell, rows) in element_blocks:
        user = f"{keyword.place}: element"
        indices = first_node + nodes.find(rows[:, 1:], user, rows[:, 0])
        elements = listing.add(Elements(dimension, rows[:, 0], indices))
        check_cells(listing.element_count)
        corners = 0 if dimension < 2 else 3 if indices.shape[1] in (3, 6) else 4
        scope.describe(elements, corners, shell)
        if set_name := keyword.options.get("elset"):
            scope.extend("elset", set_name, elements)
    for keyword in keywords:
        if keyword.name in SET_KEYWORDS:
            scope.read_set(keyword)
        elif keyword.name == "surface":
            scope.read_surface(keyword)
    return scope


def _name_groups(listing: Listing, top: Scope, instances: list[Scope]) -> None:
    """A set of an instance is `instance.set`, and `set` alone means it in them all."""
    listing.groups.update(top.groups())
    taken = {name.casefold() for name in listing.groups}
    shared: dict[str, list[tuple[str, str, Members]]] = {}
    for scope in instances:
        if len(instances) > 1 and scope.name.casefold() not in taken:
            listing.groups[scope.name] = Members([scope.elements])
        for name, members in scope.groups().items():
            owners = shared.setdefault(name.casefold(), [])
            owners.append((name, f"{scope.name}.{name}", members))
    taken = {name.casefold() for name in listing.groups}
    for key, owners in shared.items():
        name, full_name, members = owners[0]
        if key not in taken and len(owners) == 1:
            listing.groups[name], listing.aliases[full_name] = members, name
            continue
        for _, full_name, members in owners:
            listing.groups[full_name] = members
            if key not in taken:
                listing.groups[name].elements += members.elements
                listing.groups[name].faces += members.faces
                listing.groups[name].nodes += members.nodes
