"""What `plan` and `send` share for cargo lists: the flags of a mapping, where it is saved, and the preview."""

from __future__ import annotations

import argparse
import os
import re
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

from stowline.domain.base import InputError
from stowline.domain.reading import parse, read
from stowline.domain.voyage import Voyage

if TYPE_CHECKING:
    from stowline.sheets.cargo_list import CargoList
    from stowline.sheets.preview import Preview, Totals
    from stowline.sheets.reader.mapping import Mapping

HINT = 'A mapping can settle this: --column "HEADER=MEANING", --value "HEADER:TEXT=MEANING", --sheet NAME=ignore.'


def add_mapping_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("how to read a cargo list; saved for lists with the same headers").add_argument
    each: dict[str, Any] = {"action": "append", "default": []}
    add("--column", metavar="HEADER=MEANING", help='such as "Poids=weight (kg)" or "Zone=ignore"', **each)
    add("--value", metavar="HEADER:TEXT=MEANING", help='such as "Status:ZQ=cancelled"', **each)
    add("--sheet", metavar="NAME=read|ignore", help="whether a workbook's sheet is a part of the list", **each)
    add("--encoding", metavar="NAME", help="the code page of a file that is not Unicode, such as cp1250")
    add("--mapping", metavar="FILE", help="all of these, as JSON")
    add("--new-mapping", action="store_true", help="replace the saved mapping, and do not add to it")


class MappingStore(Protocol):
    def mapping(self, key: str) -> Mapping | None: ...

    def save_mapping(self, key: str, mapping: Mapping) -> None: ...


class MappingFolder:
    """For the commands that have no service to keep their mappings."""

    def __init__(self) -> None:
        settings = os.environ.get("XDG_CONFIG_HOME") or os.environ.get("APPDATA") or os.path.expanduser("~/.config")
        self.folder = Path(os.environ.get("STOWLINE_MAPPINGS") or Path(settings, "stowline", "mappings"))

    def mapping(self, key: str) -> Mapping | None:
        from stowline.sheets.reader.mapping import Mapping

        file = self.folder / f"{key}.json"
        return read(Mapping, file) if os.path.isfile(file) else None

    def save_mapping(self, key: str, mapping: Mapping) -> None:
        file = self.folder / f"{key}.json"
        try:
            if mapping.is_empty:
                file.unlink(missing_ok=True)
                return
            self.folder.mkdir(parents=True, exist_ok=True)
            draft = file.with_suffix(f".{os.getpid()}.tmp")
            draft.write_text(mapping.model_dump_json(exclude_defaults=True, indent=2), encoding="utf-8")
            draft.replace(file)
        except OSError as error:
            print(
                f"The mapping is not saved in {self.folder}: {error.strerror}. Set STOWLINE_MAPPINGS.", file=sys.stderr
            )


class ListReader:
    """It imports the reader only when there is a list, since that takes a part of a plan's time limit."""

    def __init__(self, args: argparse.Namespace, store: MappingStore) -> None:
        self.args, self.store = args, store
        self.is_given = bool(
            args.column or args.value or args.sheet or args.encoding or args.mapping or args.new_mapping
        )

    def read(self, data: bytes, name: str, voyage: Voyage, *, whole: bool = False) -> CargoList:
        from stowline.sheets.cargo_list import try_cargo_list
        from stowline.sheets.questions import Unclear

        saved = None if self.args.new_mapping else self.store.mapping
        found = try_cargo_list(data, name, voyage, self._given(), saved, whole=whole)
        if found.fault or not self.args.dry_run:
            unread = [f"columns not read: {', '.join(found.ignored)}."] if found.ignored and not found.fault else []
            print(*(f"{name}: {line}\n" for line in unread + found.notes), sep="", end="", file=sys.stderr)
        if isinstance(found.fault, Unclear):
            raise InputError(f"{found.fault}\n{HINT}")
        if found.fault:
            raise found.fault
        return found

    def save(self, found: CargoList) -> None:
        if self.is_given and found.key and not self.args.dry_run:
            self.store.save_mapping(found.key, found.mapping)

    def _given(self) -> Mapping:
        from stowline.sheets.reader.mapping import Mapping

        args = self.args
        values: dict[str, dict[str, str]] = {}
        for header, text, meaning in (_parts("--value", "(.+?):(.*)=(.*)", said) for said in args.value):
            values.setdefault(header, {})[text] = meaning
        flags = {
            "columns": dict(_parts("--column", "(.+)=(.+)", said) for said in args.column),
            "values": values,
            "sheets": dict(_parts("--sheet", "(.+)=(.+)", said) for said in args.sheet),
            "encoding": args.encoding,
        }
        return parse(Mapping, flags, "the mapping").over(read(Mapping, args.mapping) if args.mapping else Mapping())


def _parts(flag: str, pattern: str, said: str) -> Any:
    if not (found := re.fullmatch(pattern, said)):
        raise InputError(f'{flag} is "{said}". {HINT.partition(": ")[2].rstrip(".")} are the forms.')
    return tuple(part.strip() for part in found.groups())


def describe(shown: Preview) -> str:
    """For `--dry-run`."""
    has_sheets = len({column.sheet for column in shown.columns}) > 1
    rows = [("Column", "Read as", "First value")]
    for column in shown.columns:
        basis = "" if column.basis == "header" else f", by its {column.basis}".replace("its mapping", "the mapping")
        header = f"{column.sheet}: {column.header}" if has_sheets else column.header
        rows.append((header, (column.read_as or "not read") + basis, column.example))
    widths = [max(len(row[side]) for row in rows) for side in (0, 1)]
    lines = [f"{header:{widths[0]}}  {meaning:{widths[1]}}  {example}".rstrip() for header, meaning, example in rows]
    lines += ["", *shown.notes] if shown.notes else []
    lines += [""] if shown.changes else []
    for change in shown.changes:
        fields = (f"{f.field} {f'{f.before} -> ' if f.before else ''}{f.after}" for f in change.fields)
        lines.append(f"{change.kind:9}  {change.id}  {', '.join(fields)}".rstrip())
    before, after = _totals(shown.voyage_before), _totals(shown.voyage_after)
    return "\n".join([*lines, "", f"The list: {_totals(shown.listed)}.", f"The voyage: {before} -> {after}."])


def _totals(totals: Totals) -> str:
    dangerous = f", {totals.dangerous_units:,} with dangerous goods" if totals.dangerous_units else ""
    return f"{totals.units:,} unit{'s' * (totals.units != 1)} of {totals.tonnes:,.1f} t{dangerous}"
