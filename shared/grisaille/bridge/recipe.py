"""What the user has chosen for a conversion."""

from __future__ import annotations

from dataclasses import dataclass, replace

from .. import catalog
from ..catalog.parameters import Settings
from .protocol import Header


@dataclass(frozen=True)
class Recipe:
    method: catalog.Method
    settings: Settings
    output: str = catalog.OUTPUT.default
    look: str = ""  # an approved fit, as the worker encodes it; without one, the picture is fitted afresh

    @classmethod
    def checked(cls, method_id: str | None, parameters: Settings, output: str = catalog.OUTPUT.default) -> Recipe:
        method = catalog.method_for(method_id, parameters.get("preset"))
        return cls(method, method.settings(parameters), catalog.OUTPUT.check(output))

    @classmethod
    def from_fields(cls, fields: Header) -> Recipe:
        checked = cls.checked(fields["method"], fields["settings"], fields["output"])
        return replace(checked, look=str(fields.get("look", "")))

    def fields(self) -> Header:
        return {"method": self.method.id, "settings": self.settings, "output": self.output, "look": self.look}

    def with_changes(self, parameters: Settings, refit: bool = False) -> Recipe:
        """Returns the recipe with other settings. A preset takes the place of all the earlier ones."""
        earlier = {} if parameters.get("preset") else self.settings
        changed = Recipe.checked(self.method.id, {**earlier, **parameters}, self.output)
        return changed if refit else changed.with_look_of(self)

    def with_look_of(self, earlier: Recipe) -> Recipe:
        """Returns the recipe with the earlier one's look, unless its settings call for another fit."""
        own, other = (one.method.fit_settings(one.settings) for one in (self, earlier))
        return replace(self, look=earlier.look if (self.method, own) == (earlier.method, other) else "")

    def layer_name(self, source_name: str) -> str:
        return f"{source_name} ({self.method.label})"
