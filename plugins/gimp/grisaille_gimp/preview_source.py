"""What a dialog's preview is showing."""

from __future__ import annotations

from contextlib import ExitStack

from grisaille.bridge.layers import RemoteLayer
from grisaille.bridge.preview import Preview

from .snapshots import Snapshots
from .target import Target


class PreviewSource(ExitStack):
    def __init__(self, preview: Preview, target: Target) -> None:
        super().__init__()
        self.preview = preview
        self.show(target)

    def show(self, target: Target) -> None:
        target.check()
        self.preview.stop()
        self.close()
        self.target, self._is_shared = target, target.is_shared
        source = target.pixels(self.enter_context(Snapshots(target.image)))
        self.preview.show_source(source, is_shared=self._is_shared)

    def hand_over(self) -> RemoteLayer:
        """The image may have been edited since it was shown, or closed."""
        self.target.check()
        if self.target.is_shared != self._is_shared:
            self.show(self.target)
        return self.preview.hand_over()
