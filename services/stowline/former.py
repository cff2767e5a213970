"""Keep released modules and names importable after they have moved. To move one, add it to a table here."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pkgutil import resolve_name
from types import ModuleType
from typing import Any


def _moved(old: str, new: str, modules: str) -> dict[str, str]:
    return {f"{old}.{module}": f"{new}.{module}" for module in modules.split()}


_CHECKER, _KERNEL = "stowage.checker", "stowage.search.kernel"
MODULES = {
    "stowage.studies": "stowage.paper",
    **_moved("stowage.studies", "stowage.paper", "costs generate"),
    **_moved("stowage.milp", "stowage.paper", "access_rules cargo_rules dangerous_rules fire_rules load_rules"),
    **_moved("stowage.milp", "stowage.paper", "grids model offer outcome routes scene space_rules variables"),
    **_moved("stowage.milp", "stowage.paper", "whole whole_model worker"),
    **_moved(_CHECKER, f"{_CHECKER}.place_rules", "carriage dangerous deck_use fire instructions lashings places"),
    **_moved(_CHECKER, f"{_CHECKER}.weight_rules", "afloat loads margins mistyped tanks unit_margins weights"),
    **_moved(_CHECKER, f"{_CHECKER}.way_rules", "access calls"),
    **_moved(_CHECKER, f"{_CHECKER}.work_rules", "replaying sliding steered steering stuck turns upright"),
}
"""Each old path with the present one, both below `stowline`."""

NAMES = {
    "board.voyage_routes": {"post_quote": "board.desk_routes:post_quote"},
    "domain.voyage_checks": {
        "LEAST_KILOGRAMS": "domain.unit_checks:LEAST_KILOGRAMS",
        "require_two_calls": "domain.unit_checks:require_two_calls",
    },
    "drawing.deck_access": {"Vehicle": "drawing.deck_access:sample_unit"},
    "planner.job": {"CENT": "stowage.objective:CENT"},
    "planner.packing": {"Holder": "former_parts:Holder", "KEPT_PLACEMENTS": "former_parts:KEPT_PLACEMENTS"},
    "sheets.cargo_list": {"read_bookings": "former_parts:read_bookings"},
    "sheets.lists": {"weighed_units": "domain.voyage:Voyage.weighed"},
    f"{_CHECKER}.weight_rules.unit_margins": {"Ways": f"{_CHECKER}.weight_rules.unit_margins:RouteLimits"},
    "stowage.paper.generate": {"Vehicle": "stowage.paper.generate:VehicleType"},
    "stowage.paper.routes": {"Way": "stowage.paper.routes:RunEntry"},
    "stowage.rules.parking": {
        "bears": "former_parts:bears",
        "lets_in": "stowage.rules.refusals:lets_in",
        "takes_goods": "stowage.rules.refusals:takes_goods",
    },
    "stowage.search.encoding.kinds": {"Vehicle": "stowage.search.encoding.kinds:VehicleClass"},
    f"{_KERNEL}.records": {"Vehicle": f"{_KERNEL}.records:VehicleClass"},
    f"{_KERNEL}.finder": {"APRON": f"{_KERNEL}.scenery:APRON"},
    f"{_KERNEL}.passages": {
        "find_from_mouth": f"{_KERNEL}.passages:_find_from_mouth",
        "set_scene": f"{_KERNEL}.passages:_set_scene",
    },
    f"{_KERNEL}.steering": {"u_turn": f"{_KERNEL}.turning:u_turn"},
    "stowage.work.clock": {"RAMP": "stowage.work.reversing:RAMP"},
    "stowage.work.levelling": {"Weights": "former_parts:Weights"},
}
"""For a module at its present path, each name that it has lost, with what now stands for it."""


class Finder:
    """Python asks it about every import. It answers only for the modules in the two tables."""

    @staticmethod
    def find_spec(name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        package, _, module = name.partition(".")
        if package != "stowline":
            return None
        if module in MODULES:
            return ModuleSpec(name, _Redirect(name, ""))
        if module in NAMES and (spec := PathFinder.find_spec(name, path)) and type(spec.loader) is SourceFileLoader:
            spec.loader = _WithFormerNames(name, spec.loader.path)
            return spec
        return None


class _Redirect(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        """Both paths give the very same module, so its classes and caches exist once."""
        sys.modules[self.name] = import_module(f"stowline.{MODULES[self.name.removeprefix('stowline.')]}")


class _WithFormerNames(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        vars(module)["__getattr__"] = partial(_former_name, self.name)


def _former_name(module: str, name: str) -> Any:
    if not (home := NAMES[module.removeprefix("stowline.")].get(name)):
        raise AttributeError(f"module {module!r} has no attribute {name!r}")
    return resolve_name(f"stowline.{home}")
