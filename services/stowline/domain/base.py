"""What every model of the contract has in common."""

from __future__ import annotations

from typing import Any

from pydantic import BaseModel, ConfigDict, Field, model_validator

UnitKey = tuple[str, int]
"""A booking's id and the unit's number in it."""


def _drop_default(schema: dict[str, Any]) -> None:
    schema.pop("default", None)


def _admit_null(schema: dict[str, Any]) -> None:
    _drop_default(schema)
    # With `type: [array, null]`, OpenAPI Generator's Java client still starts from an empty list.
    kind = {key: schema.pop(key) for key in list(schema) if key not in ("title", "description")}
    schema["anyOf"] = [kind, {"type": "null"}]


NO_DEFAULT = Field(json_schema_extra=_drop_default)
"""For a field whose absence means something else than its default: a generated client sends a published default."""
MAY_BE_ABSENT = Field(json_schema_extra=_admit_null)
"""The same for a list or a map, which some generated clients send empty unless it may be null."""


class InputError(ValueError):
    """Bad input. The message gives the item, the value, the limit and the remedy."""


class Model(BaseModel):
    # Each validator is built on first use: a command needs only a few, and its time limit covers the start.
    model_config = ConfigDict(
        extra="forbid", allow_inf_nan=False, validate_by_name=True, serialize_by_alias=True, defer_build=True
    )

    @model_validator(mode="before")
    @classmethod
    def _null_is_absent(cls, data: Any) -> Any:
        if isinstance(data, dict) and None in data.values():
            return {name: value for name, value in data.items() if value is not None}
        return data

    def to_json(self) -> str:
        return self.model_dump_json(exclude_none=True)

    def to_data(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_none=True)
