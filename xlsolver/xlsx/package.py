"""The parts of a workbook file, with the relationships and content types that tie them together."""

import itertools
import posixpath
from typing import NamedTuple
from urllib.parse import unquote

from xlsolver.xlsx import markup
from xlsolver.xlsx.markup import Damaged, Element
from xlsolver.xlsx.zipped import Part, Zipped

_CONTENT_TYPES = "[Content_Types].xml"
_NO_LINKS = b'<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"/>'


class Link(NamedTuple):
    id: str
    kind: str
    """The last word of the relationship's type, such as "worksheet"."""
    part: str


class Package:
    """A part keeps its bytes until it is `put` or handed out by `edit`."""

    def __init__(self, parts: dict[str, Part]) -> None:
        self._parts = parts
        self._spellings = {_folded(name): name for name in parts}
        self._trees: dict[str, Element] = {}
        self._edited: set[str] = set()
        self.tree(_CONTENT_TYPES)
        self.is_strict = b"purl.oclc.org" in self.read("_rels/.rels")

    def __contains__(self, part: str) -> bool:
        return _folded(part) in self._spellings

    def _name(self, part: str) -> str:
        if part not in self:
            raise Damaged(f"its part {part} is missing")
        return self._spellings[_folded(part)]

    def read(self, part: str) -> bytes:
        name = self._name(part)
        return markup.serialise(self._trees[name]) if name in self._edited else bytes(self._parts[name])

    def huge(self, part: str) -> Zipped | None:
        """The part, if it is still zipped."""
        data = self._parts[self._name(part)] if part in self else None
        return data if isinstance(data, Zipped) else None

    def tree(self, part: str) -> Element:
        name = self._name(part)
        if name not in self._trees:
            self._trees[name] = markup.parse(bytes(self._parts[name]))
        return self._trees[name]

    def edit(self, part: str) -> Element:
        root = self.tree(part)
        self._edited.add(self._name(part))
        return root

    def put(self, part: str, data: bytes) -> None:
        name = self._spellings.setdefault(_folded(part), part)
        self._parts[name] = data
        self._trees.pop(name, None)
        self._edited.discard(name)

    def parts(self) -> dict[str, Part]:
        return {name: self.read(name) if name in self._edited else data for name, data in self._parts.items()}

    def content_type(self, part: str) -> str:
        types = {
            _folded(entry.get("PartName") or entry.get("Extension") or ""): entry for entry in self.tree(_CONTENT_TYPES)
        }
        entry = types.get(_folded(part), types.get(_folded(part).rpartition(".")[2]))
        return "" if entry is None else entry.get("ContentType", "")

    def dialect(self, xml: str) -> str:
        """Our XML, in the namespaces that this file uses."""
        return markup.as_strict(xml) if self.is_strict else xml

    def links(self, source: str) -> list[Link]:
        """To other parts; "" stands for the package itself."""
        if _links_part(source) not in self:
            return []
        return [
            Link(link.get("Id", ""), link.get("Type", "").rpartition("/")[2], _resolve(source, link.get("Target", "")))
            for link in self.tree(_links_part(source))
            if link.get("TargetMode") != "External"
        ]

    def outside(self, source: str) -> list[str]:
        """The addresses of the other files that a part links to."""
        links = self.tree(_links_part(source)) if _links_part(source) in self else ()
        return [link.get("Target", "") for link in links if link.get("TargetMode") == "External"]

    def linked(self, source: str, kind: str) -> list[str]:
        return [link.part for link in self.links(source) if link.kind == kind and link.part in self]

    def add(self, source: str, kind: str, pattern: str, content_type: str, data: bytes) -> Link:
        """A new part, linked from `source`. Its name is `pattern` with the first free number in place of {}."""
        part = next(name for number in itertools.count(1) if (name := pattern.format(number)) not in self)
        self.put(part, data)
        self._forget_type(part)
        full_type = f"application/vnd.openxmlformats-officedocument.{content_type}+xml"
        markup.new_child(self.edit(_CONTENT_TYPES), "Override", PartName=f"/{part}", ContentType=full_type)
        if _links_part(source) not in self:
            self.put(_links_part(source), _NO_LINKS)
        links = self.edit(_links_part(source))
        taken = {link.get("Id") for link in links}
        link_id = next(name for number in itertools.count(1) if (name := f"rId{number}") not in taken)
        target = posixpath.relpath(f"/{part}", f"/{posixpath.dirname(source)}")
        link_type = self.dialect(f"{markup.RELATIONSHIPS}/{kind}")
        markup.new_child(links, "Relationship", Id=link_id, Type=link_type, Target=target)
        return Link(link_id, kind, part)

    def unlink(self, source: str, kind: str | None = None) -> None:
        """Drops the links of one kind, or all, and the parts that nothing else leads to."""
        doomed = {link.id for link in self.links(source) if kind in (None, link.kind)}
        if not doomed:
            return
        before, links = self._reachable(), self.edit(_links_part(source))
        links[:] = [link for link in links if link.get("Id") not in doomed]
        for part in before - self._reachable():
            self._remove(part)
            self._remove(_links_part(part))
        if not len(links):
            self._remove(_links_part(source))

    def _reachable(self) -> set[str]:
        found, waiting = set[str](), [""]
        while waiting:
            fresh = {self._name(link.part) for link in self.links(waiting.pop()) if link.part in self} - found
            found |= fresh
            waiting += fresh
        return found

    def _remove(self, part: str) -> None:
        if part in self:
            name = self._spellings.pop(_folded(part))
            del self._parts[name]
            self._trees.pop(name, None)
            self._edited.discard(name)
            self._forget_type(part)

    def _forget_type(self, part: str) -> None:
        for entry in list(self.tree(_CONTENT_TYPES)):
            if _folded(entry.get("PartName", "")) == _folded(part):
                self.edit(_CONTENT_TYPES).remove(entry)


def _folded(part: str) -> str:
    return unquote(part).replace("\\", "/").lstrip("/").lower()


def _links_part(source: str) -> str:
    folder, name = posixpath.split(source)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def _resolve(source: str, target: str) -> str:
    return posixpath.normpath(posixpath.join("/", posixpath.dirname(source), target.replace("\\", "/"))).lstrip("/")
