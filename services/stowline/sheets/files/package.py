"""The parts of an XLSX workbook, which name each other through relationships."""

from __future__ import annotations

import io
import posixpath
from urllib.parse import unquote
from xml.sax.saxutils import quoteattr
from zipfile import ZipFile

from stowline.sheets.files.markup import Attributes, Walker, unprefixed
from stowline.sheets.grid import Budget

USUAL = {"officeDocument": "xl/workbook.xml", "styles": "xl/styles.xml", "sharedStrings": "xl/sharedStrings.xml"}
"""By the kind of its relationship, what Excel calls a part."""
_SCHEMAS = "http://schemas.openxmlformats.org"


class Elements(Walker):
    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.elements: dict[str, list[Attributes]] = {}

    def start(self, tag: str, attributes: Attributes) -> None:
        self.budget.spend(4 + len(attributes), sum(map(len, attributes.values())))
        self.elements.setdefault(tag, []).append(unprefixed(attributes))

    def text(self, text: str) -> None:
        self.budget.spend(0, len(text))


class Package:
    def __init__(self, archive: ZipFile, budget: Budget) -> None:
        self.archive, self.budget = archive, budget
        self.names = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
        if len(self.names) < len(archive.namelist()):
            raise ValueError("two parts have one name")
        self.book = next(iter(self.linked("", "officeDocument")), USUAL["officeDocument"])
        self.book_links = self.links(self.book)
        own = {link["Type"]: link["Target"] for link in self.book_links} | {"officeDocument": self.book}
        named = {kind: own[kind] if self.has(own.get(kind, "")) else usual for kind, usual in USUAL.items()}
        self.main = {kind: part for kind, part in named.items() if self.has(part)}
        """Those of USUAL that it has, as it calls them."""

    def has(self, part: str) -> bool:
        return part.lower() in self.names

    def walk(self, part: str, walker: Walker) -> None:
        walker.walk(self.archive.open(self.names[part.lower()]))

    def find(self, part: str) -> dict[str, list[Attributes]]:
        self.walk(part, found := Elements(self.budget))
        return found.elements

    def links(self, part: str) -> list[Attributes]:
        """Each with the last word of its type, and its target's whole name."""
        folder, name = posixpath.split(part)
        if not self.has(listing := posixpath.join(folder, "_rels", f"{name}.rels")):
            return []
        links = self.find(listing).get("Relationship", [])
        for link in links:
            target = link["Target"] if link["Target"].startswith("xl/") else posixpath.join(folder, link["Target"])
            target = posixpath.normpath(target).lstrip("/")
            link["Target"] = target if self.has(target) else unquote(target)
            link["Type"] = link.get("Type", "").rpartition("/")[2]
        return links

    def linked(self, part: str, *kinds: str) -> list[str]:
        found = (link["Target"] for link in self.links(part) if link["Type"] in kinds)
        return [target for target in dict.fromkeys(found) if self.has(target)]

    def is_usual(self) -> bool:
        """Calamine looks for the main parts only under Excel's names, and tells a sheet by its folder."""
        sheets = (link["Target"] for link in self.book_links if link["Type"] == "worksheet")
        has_names = all(part.lower() == USUAL[kind].lower() for kind, part in self.main.items())
        return has_names and all(part.startswith("xl/worksheets/") for part in sheets)

    def as_usual(self, sheet_ids: list[str]) -> bytes:
        """A copy of its cells, with the parts under Excel's names."""
        parts, links = {USUAL[kind]: part for kind, part in self.main.items()}, []
        by_id = {link["Id"]: link for link in self.book_links}
        for number, link in enumerate(by_id[name] for name in sheet_ids):
            kind = "worksheet" if link["Type"] == "worksheet" else "chartsheet"
            parts[f"xl/{kind}s/sheet{number}.xml"] = link["Target"]
            links.append((link["Id"], kind, f"{kind}s/sheet{number}.xml"))
        if len(set(parts.values())) < len(parts):
            raise ValueError("two sheets have the same cells")
        with ZipFile(copy := io.BytesIO(), "w") as archive:
            archive.writestr("_rels/.rels", _listing([("book", "officeDocument", USUAL["officeDocument"])]))
            archive.writestr("xl/_rels/workbook.xml.rels", _listing(links))
            for name, part in parts.items():
                archive.writestr(name, self.archive.read(self.names[part.lower()]))
        return copy.getvalue()


def _listing(links: list[tuple[str, str, str]]) -> str:
    each = "".join(
        f'<Relationship Id={quoteattr(name)} Type="{_SCHEMAS}/officeDocument/2006/relationships/{kind}" Target="{to}"/>'
        for name, kind, to in links
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{each}</Relationships>'
