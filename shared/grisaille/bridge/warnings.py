"""What the dialogs say before OK, wherever the outcome could surprise."""

from __future__ import annotations

from typing import Iterable, NamedTuple

from .recipe import Recipe
from .scopes import DocumentFacts

NO_COLOR = "There is no color here. If this is a filter's result, undo that or hide its layer."
_MOST_NAMES = 3


class Notice(NamedTuple):
    text: str  # a few words; nothing if the detail is enough
    detail: str = ""  # for the tooltip


def before_ok(facts: DocumentFacts, scope: str, recipe: Recipe, replaces: bool, has_all_frames: bool) -> list[Notice]:
    chosen = facts.scopes[scope]
    found = [Notice("This indexed image will become RGB.")] if facts.is_indexed else []
    if chosen.others_show:
        found.append(Notice("Other layers keep their color."))
    if blending := named(layer.name for layer in chosen.layers if layer.blends or layer.tints):
        detail = "Blending modes, opacity, styles and filters act on the gray layers. Whole picture is exact."
        found.append(Notice(f"The canvas can differ from the preview, because of {blending}.", detail))
    if replaces and (flattened := named(layer.name for layer in chosen.layers if layer.is_flattened)):
        detail = "Text, shapes, links and live filters cannot be edited once their layer is replaced."
        found.append(Notice(f"{flattened} will be plain pixels.", detail))
    if (chosen.is_shared or has_all_frames) and not recipe.method.has_mapping(recipe.settings):
        if recipe.method.learns_from_picture:
            found.append(Notice("", "To match across layers and frames, each color gets one gray."))
        else:
            found.append(Notice("", "Edges are sharpened within each layer, not between layers."))
    return found


def named(names: Iterable[str]) -> str:
    quoted = [f"“{name}”" for name in names]
    if len(quoted) > _MOST_NAMES:
        quoted[_MOST_NAMES - 1 :] = [f"{len(quoted) - _MOST_NAMES + 1} more"]
    return " and ".join(filter(None, [", ".join(quoted[:-1]), *quoted[-1:]]))
