"""Say whether a booking still fits, and at what fare it pays."""

from __future__ import annotations

import argparse
import json
from collections import Counter

from stowline.cli import check
from stowline.domain.quote import Quote
from stowline.domain.reading import read
from stowline.domain.voyage import Booking
from stowline.stowage.api import QUOTE_SECONDS, quote

TIME_LIMIT = f"for rearranging the ship, if a repair finds too little room (default: {QUOTE_SECONDS:g})"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    check.add_arguments(parser)
    parser.add_argument("booking", metavar="BOOKING", help="the booking, as JSON")
    parser.add_argument("--time-limit", metavar="SECONDS", type=float, default=QUOTE_SECONDS, help=TIME_LIMIT)


def run(args: argparse.Namespace) -> int:
    answer = quote(*check.read_files(args), read(Booking, args.booking), time_limit=args.time_limit)
    print(json.dumps(answer.to_data()) if args.json else _text(answer))
    return 0


def _text(answer: Quote) -> str:
    lines = [f"{answer.booking}: {answer.fit} of {answer.asked} fit."]
    if answer.replaces is not None:
        lines.append(f"The voyage has {answer.replaces} units under this id already, which it would replace.")
    if answer.displaced:
        counts = Counter(unit.booking for unit in answer.displaced)
        lines.append(f"They displace {', '.join(f'{count} of {booking}' for booking, count in counts.items())}.")
    if answer.least_fare is not None:
        lines.append(f"They pay from a fare of {answer.least_fare:,.2f} each; {answer.moved} planned units would move.")
    if parts := [f"{name} {cost:,.2f}" for name, cost in answer.costs if cost]:
        lines.append(f"They cost {answer.costs.total:,.2f}: {', '.join(parts)}.")
    return "\n".join(lines + [f"{left.count} would stay ashore: {left.detail}" for left in answer.left_behind])
