"""The sets and surfaces of one instance, or of the assembly. Names ignore case."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from fem.arrays import Ints
from fem.formats.abaqus.keywords import Keyword, Place
from fem.formats.cursor import quoted
from fem.formats.listing import Members, Numbering, distinct, joined
from fem.spelling import suggestion

SET_KEYWORDS = ("nset", "elset")
SHELL_FACES = ("SPOS", "SNEG")

_LABEL = re.compile(r"[0-9]{1,15}")


@dataclass(frozen=True)
class Scope:
    """Sets hold indices into the whole listing, where this scope starts at `first`."""

    name: str
    numbering: dict[str, Numbering]
    first: dict[str, int]
    instances: dict[str, "Scope"]
    _sets: dict[tuple[str, str], Ints] = field(default_factory=dict)
    _spelling: dict[str, str] = field(default_factory=dict)
    _kinds: list[tuple[Ints, int, bool]] = field(default_factory=list)

    @property
    def elements(self) -> Ints:
        return joined([elements for elements, _, _ in self._kinds])

    def describe(self, elements: Ints, corners: int, shell: bool) -> None:
        """Note what a surface must know of these elements. A line has no corners."""
        self._kinds.append((elements, corners, shell))

    def extend(self, kind: str, name: str, members: Ints) -> None:
        """A set that is defined again grows."""
        key = kind, self._spelling.setdefault(name.casefold(), name).casefold()
        if key in self._sets:
            members = np.concatenate([self._sets[key], members])
        self._sets[key] = members if kind == "face" else distinct(members)

    def groups(self) -> dict[str, Members]:
        """One group for the node set, the element set and the surface of a name."""
        groups: dict[str, Members] = defaultdict(Members)
        for (kind, key), members in self._sets.items():
            group = groups[self._spelling[key]]
            lists = {"nset": group.nodes, "elset": group.elements, "face": group.faces}
            lists[kind].append(members)
        return groups

    def read_set(self, keyword: Keyword) -> None:
        kind, owner = keyword.name, self
        if name := keyword.options.get("instance"):
            if name.casefold() not in self.instances:
                known = [scope.name for scope in self.instances.values()]
                raise keyword.place.error(
                    f"there is no instance {quoted(name)}. {suggestion(name, known)}"
                )
            owner = self.instances[name.casefold()]
        if kind == "nset" and "elset" in keyword.options:
            source = owner._find("elset", [keyword.option("elset")], keyword.place)
            # The elements stand for their nodes, which a support on them holds.
            self.extend("elset", keyword.option(kind), source)
            self.extend("nset", keyword.option(kind), joined([]))
        elif "generate" in keyword.options:
            ranges = [owner._range(kind, at, row) for at, row in keyword.rows()]
            self.extend(kind, keyword.option(kind), joined(ranges))
        else:
            words = [word for _, row in keyword.rows() for word in row if word]
            members = owner._find(kind, words, keyword.place)
            self.extend(kind, keyword.option(kind), members)

    def read_surface(self, keyword: Keyword) -> None:
        name, kind = keyword.option("name"), keyword.options.get("type", "element")
        by_face: dict[str, list[str]] = defaultdict(list)
        for _, row in keyword.rows():
            by_face[[*row, ""][1].upper()].append(row[0])
        for face, words in by_face.items():
            if kind.lower() == "node":
                self.extend("nset", name, self._find("nset", words, keyword.place))
            elif kind.lower() == "element":
                elements = self._find("elset", words, keyword.place)
                for what, members in self._faces(elements, face, keyword.place):
                    self.extend(what, name, members)

    def _faces(
        self, elements: Ints, face: str, place: Place
    ) -> Iterator[tuple[str, Ints]]:
        """S1 or E1 is the side from the first node to the second.

        CalculiX counts the two faces of a shell first, so there that side is S3.
        """
        numbered = re.fullmatch(r"([SE])([1-6])", face)
        for scope in (self, *self.instances.values()):
            for block, corners, shell in scope._kinds:
                here = elements[np.isin(elements, block)]
                side = int(numbered[2]) - 1 if numbered else -1
                if not len(here):
                    continue
                if numbered and shell and numbered[1] == "S":
                    side -= 2
                if not corners or face in SHELL_FACES or (numbered and side < 0):
                    yield "elset", here
                elif side < corners and (numbered or face in ("", "EDGE")):
                    yield "face", np.column_stack([here, np.full(len(here), side)])
                else:
                    raise place.error(
                        f"an element of this surface has no face {quoted(face)}. "
                        f"Its sides are S1 to S{corners}."
                    )

    def _range(self, kind: str, place: Place, row: list[str]) -> Ints:
        """Those from a first to a last number that exist: a range may span gaps."""
        values = place.whole(np.array(place.numbers([*row, "", ""][:3])))
        first, last, step = values.tolist()
        if last < first or step < 0:
            raise place.error(
                "generate takes a first number, a last one no smaller, and a step."
            )
        return self.first[kind] + self.numbering[kind].between(first, last, step or 1)

    def _find(self, kind: str, words: list[str], place: Place) -> Ints:
        """Numbers and names of sets, either of which may follow `instance.`."""
        numbers, found = [], []
        qualified: dict[str, list[str]] = defaultdict(list)
        for word in dict.fromkeys(words):
            if _LABEL.fullmatch(word):
                numbers.append(int(word))
            elif (kind, word.casefold()) in self._sets:
                found.append(self._sets[kind, word.casefold()])
            elif (instance := word.partition(".")[0].casefold()) in self.instances:
                qualified[instance].append(word.partition(".")[2])
            else:
                known = [self._spelling[key] for of, key in self._sets if of == kind]
                raise place.error(
                    f"there is no {kind} {quoted(word)} above this keyword. "
                    f"{suggestion(word, known)}"
                )
        for instance, own in qualified.items():
            found.append(self.instances[instance]._find(kind, own, place))
        indices = self.numbering[kind].find(np.array(numbers, int), f"{place}: the set")
        return joined([self.first[kind] + indices, *found])
