"""Measure the running services on a real broker and database: python -m benchmarks.service [PART ...]"""

import argparse
import logging

from benchmarks.service_intake import history, intake
from benchmarks.service_latency import fleet
from benchmarks.service_port_day import loading, no_space, replan
from tests.production.terminal import on_new_servers

PARTS = {
    "intake": intake,
    "history": history,
    "replan": replan,
    "loading": loading,
    "no-space": no_space,
    "fleet": fleet,
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}; default all")
    parts = parser.parse_args().parts or list(PARTS)
    if unknown := set(parts) - set(PARTS):
        parser.error(f"there is no part {unknown.pop()!r}; choose from {', '.join(PARTS)}")
    logging.getLogger("aiokafka").setLevel(logging.ERROR)  # it warns while new topics elect their leaders
    for name in parts:
        print(f"{name}: {PARTS[name].__doc__}", flush=True)
        with on_new_servers() as terminal:
            for what, *_, figure in PARTS[name](terminal):
                print(f"  {what:<58} {figure}", flush=True)


if __name__ == "__main__":
    main()
