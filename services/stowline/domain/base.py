"""What every model of the contract has in common."""

from __future__ import annotations

from typing import Any

from pydantic import BaseModel, ConfigDict, model_validator

Outline = list[tuple[float, float]]
UnitKey = tuple[str, int]
"""A booking's id and the unit's number in it."""


class InputError(ValueError):
    """Bad input. The message gives the item, the value, the limit and the remedy."""


class Model(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, validate_by_name=True, serialize_by_alias=True)

    @model_validator(mode="before")
    @classmethod
    def _null_is_absent(cls, data: Any) -> Any:
        return {k: v for k, v in data.items() if v is not None} if isinstance(data, dict) else data

    def to_json(self) -> str:
        return self.model_dump_json(exclude_none=True)

    def to_data(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_none=True)
