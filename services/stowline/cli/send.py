"""Send ships, voyages and cargo lists as events, over HTTP or Kafka."""

from __future__ import annotations

import argparse
import os
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from stowline.cli.cargo_lists import ListReader, MappingFolder, add_mapping_arguments, describe
from stowline.cli.sending import DEFAULT_URL, Service, to_kafka
from stowline.domain import input_limits as most
from stowline.domain.base import InputError
from stowline.domain.inputs import ShipRegistered, VoyageScheduled
from stowline.domain.reading import decode_json, parse, read
from stowline.domain.voyage import Booking, Voyage
from stowline.sheets.cargo_list import CargoList
from stowline.sheets.preview import preview
from stowline.sheets.update import Update, compare, file_event, for_service


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", metavar="FILE", nargs="+", help="a ship or voyage (JSON), or a cargo list")
    parser.add_argument("--voyage", metavar="ID|FILE", help="whose cargo list it is, unless that voyage is sent too")
    parser.add_argument("--url", help=f"the board's address (STOWLINE_URL; default {DEFAULT_URL}); see STOWLINE_TOKEN")
    parser.add_argument(
        "--kafka", metavar="HOST:PORT", help="send through Kafka (STOWLINE_KAFKA); --url is then only read"
    )
    parser.add_argument("--revision", type=int, default=1, metavar="N", help="send with at least this revision")
    parser.add_argument("--cancel-missing", action="store_true", help="cancel bookings that are not on the list")
    parser.add_argument(
        "--dry-run", action="store_true", help="show how a list is read and what it changes; send nothing"
    )
    add_mapping_arguments(parser)


@dataclass(frozen=True, slots=True)
class File:
    name: str
    data: bytes
    saved: int | None
    """In milliseconds. A pipe has no such time."""

    @property
    def is_json(self) -> bool:
        # The first letter, past any byte-order mark and the zero bytes of UTF-16.
        return self.name.lower().endswith(".json") or bool(re.match(rb"[\s\0\xbb\xbf\xef\xfe\xff]*\{", self.data))


def run(args: argparse.Namespace) -> int:
    """Every file is read before any is sent, so that a faulty one stops them all."""
    if not 1 <= args.revision < 2**63:
        raise InputError(f"--revision is {args.revision}. Give a whole number from 1.")
    sender = _Sender(args)
    files = [_open(name) for name in args.files]
    documents = [(file, _document(file)) for file in files if file.is_json]
    lists = [file for file in files if not file.is_json]
    if args.cancel_missing and len(lists) != 1:
        raise InputError(f"--cancel-missing needs exactly one cargo list, and {len(lists)} are given.")
    if sender.lists.is_given and not lists:
        raise InputError("a mapping is about a cargo list, and none is given.")
    voyages = [document for _, document in documents if isinstance(document, Voyage)]
    voyage = sender.voyage_of_lists(voyages) if lists else None
    listed = list(sender.read_lists(lists, voyage)) if voyage else []
    for file, document in sorted(documents, key=lambda pair: isinstance(pair[1], Voyage)):
        sender.send_document(file, document)
    for file, found, before in listed:
        sender.send_list(file, found, before)
        sender.lists.save(found)
    return 0


def _open(name: str) -> File:
    path = Path(name)
    try:
        with path.open("rb") as stream:
            data = stream.read(most.FILE_BYTES + 1)
        return File(name, data, path.stat().st_mtime_ns // 10**6 if path.is_file() else None)
    except OSError as error:
        raise InputError(f"{name}: cannot be read: {error.strerror}.") from None


def _document(file: File) -> ShipRegistered | VoyageScheduled:
    data = decode_json(file.data, file.name)
    if isinstance(data, dict) and data.keys() & {"decks", "lightship"}:
        return parse(ShipRegistered, data, file.name)
    if isinstance(data, dict) and data.keys() & {"calls", "ship"}:
        return parse(VoyageScheduled, data, file.name)
    raise InputError(f"{file.name}: this is neither a ship (it has no `decks`) nor a voyage (it has no `calls`).")


def _with(voyage: Voyage, bookings: list[Booking]) -> Voyage:
    return voyage.model_copy(update={"bookings": list({b.id: b for b in voyage.bookings + bookings}.values())})


class _Sender:
    def __init__(self, args: argparse.Namespace) -> None:
        self.args = args
        self.kafka = args.kafka or (None if args.url else os.environ.get("STOWLINE_KAFKA"))
        url = args.url or os.environ.get("STOWLINE_URL") or (None if self.kafka else DEFAULT_URL)
        self.service = Service(url, os.environ.get("STOWLINE_TOKEN")) if url else None
        self.lists = ListReader(args, self.service or MappingFolder())
        if args.cancel_missing and not self.service:
            raise InputError("--cancel-missing must read the voyage as it stands. Add --url.")

    def voyage_of_lists(self, sent: list[VoyageScheduled]) -> Voyage:
        """The lists are read against its calls and categories."""
        named = self.args.voyage
        if len(found := [voyage for voyage in sent if named in (None, voyage.id)]) == 1:
            return found[0]
        if named is None:
            raise InputError("say whose cargo list this is, with --voyage ID.")
        if os.path.isfile(named):
            return read(Voyage, named)
        if self.service is None:
            raise InputError(f"Kafka cannot say what voyage {named!r} is. Give its file as --voyage, or add --url.")
        if (voyage := self.service.voyage(named)) is None:
            raise InputError(f"{self.service.url} has no voyage {named!r}. Check the id, or send the voyage first.")
        return voyage

    def read_lists(self, files: list[File], voyage: Voyage) -> Iterator[tuple[File, CargoList, Voyage]]:
        """Each against the bookings as they will stand at its turn, since it leaves their other fields as they are."""
        if self.service and (standing := self.service.voyage(voyage.id)):
            calls, categories = {call.id for call in voyage.calls}, {category.id for category in voyage.categories}
            still = [b for b in standing.bookings if {b.load, b.discharge} <= calls and b.category in categories]
            # A voyage that is sent now replaces the bookings that it lists, unless they have events of their own.
            own = self.service.revisions(voyage.id).get("bookings", {})
            given = {booking.id for booking in voyage.bookings if isinstance(voyage, VoyageScheduled)}
            kept = [booking for booking in still if booking.id not in given or own.get(booking.id)]
            voyage = _with(voyage, kept)
        elif not self.service:
            warning = "Kafka cannot say how the bookings stand: what a list and the voyage's file both lack is reset."
            print(f"{warning} Add --url to keep it.", file=sys.stderr)
        for file in files:
            found = self.lists.read(file.data, file.name, for_service(voyage), whole=self.args.cancel_missing)
            yield file, found, voyage
            voyage = _with(voyage, found.bookings)

    def send_document(self, file: File, document: ShipRegistered | VoyageScheduled) -> None:
        data = document.model_dump(mode="json", exclude_unset=True, exclude_none=True)
        data["revision"] = max(document.revision, self.args.revision)
        if isinstance(document, Voyage) and self.service and "revision" not in document.model_fields_set:
            data["revision"] = max(data["revision"], self.service.revisions(document.id).get("schedule", 0))
        type, kind = ("voyage.scheduled", "voyage") if isinstance(document, Voyage) else ("ship.registered", "ship")
        self._send([file_event(type, data, file.saved)], document.id)
        print(f"{file.name}: {kind} {document.id}{' is sound' if self.args.dry_run else ' sent'}.")

    def send_list(self, file: File, found: CargoList, voyage: Voyage) -> None:
        bookings, standing = found.bookings, self.service.voyage(voyage.id) if self.service else None
        if self.args.dry_run:
            standing = standing and voyage
            print(describe(preview(found, voyage, compare(voyage, bookings, cancel_missing=self.args.cancel_missing))))
        if not self.service or not standing:
            # With nothing to compare, every row goes. Among equal revisions the later event wins.
            self._send(Update(voyage.id, bookings).events({}, file.saved, found.digest, self.args.revision), voyage.id)
            done = "read" if self.args.dry_run else f"sent as revision {self.args.revision}"
            print(f"{file.name}: {len(bookings):,} bookings {done}.")
            return
        update = compare(standing, bookings, cancel_missing=self.args.cancel_missing)
        revisions = self.service.revisions(voyage.id).get("bookings", {})
        self._send(update.events(revisions, file.saved, found.digest, self.args.revision), voyage.id)
        if update.ids and not (self.kafka or self.args.dry_run) and (now := self.service.voyage(voyage.id)):
            update = update.as_applied(compare(now, bookings, cancel_missing=self.args.cancel_missing))
        counts = f"{len(update.added):,} new, {len(update.changed):,} changed, {len(update.cancelled):,} cancelled"
        print(f"{file.name}: {counts}, {update.unchanged:,} unchanged{'; nothing sent' * self.args.dry_run}.")
        if update.overtaken:
            print(
                f"Not applied: {', '.join(update.overtaken)}. This file was sent before, and they have changed since. "
                "To restore them, save the file again.",
                file=sys.stderr,
            )

    def _send(self, events: list[dict[str, Any]], key: str) -> None:
        if self.args.dry_run or not events:
            return
        if self.kafka:
            to_kafka(self.kafka, key, events)
        elif self.service:
            for waiting in self.service.post(events)[:3]:
                print(f"An event waits: {waiting}", file=sys.stderr)
