"""What can be converted in the active document, as the dialogs and the docker offer it."""

from __future__ import annotations

from typing import Any, Sequence

from grisaille import catalog
from grisaille.bridge.engine import GrisailleError
from grisaille.bridge.recipe import Recipe
from grisaille.bridge.scopes import DocumentFacts, ScopeFacts

from . import nodes, records
from .conversion import job_for
from .job import Job, require_open
from .open_documents import OpenDocuments


class Choices:
    def __init__(self, document: Any, selected: Sequence[Any], others: Sequence[Any] = ()) -> None:
        """Raises if there is no document. A selected gray copy stands for its color layer. `others` are open too."""
        require_open(document)
        self._document, self._grays = document, records.gray_layers(document)
        self._others = others
        colored = (self._grays.color_layer(nodes.identity(node)) for node in selected if node is not None)
        self._selected = [self._grays.by_id[one].handle for one in dict.fromkeys(colored) if one in self._grays.by_id]
        scopes = {scope: self._facts(scope) for scope in catalog.DIALOG_SCOPE.labels}
        self.facts = DocumentFacts(
            scopes,
            nodes.is_one_plain_layer(document),
            nodes.is_animated(document.rootNode()),
            has_other_documents=bool(others),
        )

    def job(self, scope: str, frames: str, takes_all_documents: bool = False) -> Job:
        if takes_all_documents:
            return OpenDocuments([self._document, *self._others], frames == "all")
        return job_for(self._document, self._selected, scope, frames)

    def made_already(self, recipe: Recipe, scope: str) -> Any:
        """Returns a gray layer that this recipe has made of the same layers, if there is one."""
        if self._document.selection() is not None and self._document.selection().width():
            return None
        inside = (one for node in self._selected for one in (node, *nodes.below(node)))
        drawn = (one for one in inside if nodes.has_own_pixels(one) and (one.animated() or not one.bounds().isEmpty()))
        sources = [one for one in map(nodes.identity, drawn) if not self._grays.is_copy(one)]
        gray = self._grays.repeated_by(recipe, None if scope == "picture" else sources)
        return gray and self._grays.by_id[gray].handle

    def _facts(self, scope: str) -> ScopeFacts:
        try:
            return self.job(scope, catalog.FRAMES.default).facts()
        except GrisailleError as error:
            return ScopeFacts(refusal=str(error))
