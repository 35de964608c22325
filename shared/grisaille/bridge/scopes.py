"""What can be converted in a document. An editor gives the facts, and the rules are here."""

from __future__ import annotations

from dataclasses import dataclass

from .engine import GrisailleError


@dataclass(frozen=True)
class LayerFacts:
    """Of a layer that is to be converted, or that acts on one."""

    name: str
    blends: bool = False  # by a blending mode or by its opacity
    tints: bool = False  # by a filter or a style that stays
    is_flattened: bool = False  # text, shapes, a link or live filters become pixels


@dataclass(frozen=True)
class ScopeFacts:
    """Each refusal says what to do about it."""

    refusal: str = ""
    replace_refusal: str = ""
    copy_refusal: str = ""
    layers: tuple[LayerFacts, ...] = ()
    others_show: bool = False
    is_shared: bool = False  # several layers get the mapping

    @property
    def obstacle(self) -> str:
        return self.refusal or (self.copy_refusal and self.replace_refusal)


@dataclass(frozen=True)
class DocumentFacts:
    scopes: dict[str, ScopeFacts]  # "picture" and "layers"
    is_one_plain_layer: bool = False
    is_animated: bool = False
    is_indexed: bool = False
    has_other_documents: bool = False  # that can be converted with it

    @property
    def first_scope(self) -> str:
        """The one that a dialog opens on. Raises if neither is possible."""
        for scope in ("layers", "picture") if self.is_one_plain_layer else ("picture", "layers"):
            if not self.scopes[scope].obstacle:
                return scope
        raise GrisailleError(self.scopes["picture"].obstacle)
