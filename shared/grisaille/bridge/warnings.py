"""What the dialogs say before OK, wherever the outcome could surprise."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Iterable, Sequence

from .layers import Recipe

NO_COLOR = "There is no color here. If this is a filter's result, undo that or hide its layer."
OTHERS_STAY = "The other layers are not shown here, and keep their color."
_MOST_NAMES = 3


@dataclass(frozen=True)
class Traits:
    """Of a layer that is to be converted, or of a group that is entered."""

    name: str
    blends: bool = False  # by a blending mode or by its opacity
    has_live_filter: bool = False
    is_rasterized: bool = False  # text, vector shapes or a link that become pixels


def for_layers(layers: Sequence[Traits], recipe: Recipe, *, is_shared: bool, others_show: bool) -> list[str]:
    """For Selected layers. With `is_shared`, more than one layer or frame gets the mapping."""
    remarks = [OTHERS_STAY] if others_show else []
    if blending := named(layer.name for layer in layers if layer.blends):
        remarks.append(
            f"Because of the blending mode or opacity of {blending}, the canvas can differ from the preview. "
            "Whole picture is exact."
        )
    if filtered := named(layer.name for layer in layers if layer.has_live_filter):
        remarks.append(f"The live filters of {filtered} become part of the gray pixels.")
    if rasterized := named(layer.name for layer in layers if layer.is_rasterized):
        remarks.append(f"The gray of {rasterized} will be plain pixels, no longer text, shapes or a link.")
    return remarks + (for_shared(recipe) if is_shared else [])


def for_shared(recipe: Recipe) -> list[str]:
    if recipe.method.has_mapping(recipe.settings):
        return []
    if recipe.method.learns_from_picture:
        return ["To match across layers and frames, each color gets one gray, whatever lies beside it."]
    return ["Edges are sharpened within each layer, not between layers."]


def named(names: Iterable[str]) -> str:
    quoted = [f"“{name}”" for name in names]
    if len(quoted) > _MOST_NAMES:
        quoted[_MOST_NAMES - 1 :] = [f"{len(quoted) - _MOST_NAMES + 1} more"]
    return " and ".join(filter(None, [", ".join(quoted[:-1]), *quoted[-1:]]))
