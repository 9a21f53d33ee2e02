"""A model and a size, as an order for `run`. The model travels as the bytes of its file."""

import hashlib
import io
from functools import cached_property
from typing import Any

from graphalike.models.contract import Contract
from graphalike.models.storage.model_file import from_file, to_bytes
from graphalike.run import Order
from graphalike.runtime.errors import GraphalikeError
from graphalike.sampling import Plan


class ModelOrder(Order):
    def __init__(self, model: Contract[Any], scale: float | None, size: int | None, stated: bool) -> None:
        super().__init__()
        self.model, self.scale, self.size, self.stated = model, scale, size, stated

    def new_plan(self, seed: int) -> Plan:
        make = self.model.stated_plan if self.stated else self.model.sample_plan
        return make(self.scale, self.size, seed)

    def fingerprint(self) -> str:
        try:
            return hashlib.sha256(self._content).hexdigest()
        except GraphalikeError:  # a user's model that cannot be saved can still be streamed
            return f"{self.model.name} {self.model.settings()}"

    @cached_property
    def model(self) -> Contract[Any]:
        return from_file(io.BytesIO(self._content), fitted=not self.stated)

    @cached_property
    def _content(self) -> bytes:
        return to_bytes(self.model)

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("_content", "scale", "size", "stated")}

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__init__()
        vars(self).update(state)
