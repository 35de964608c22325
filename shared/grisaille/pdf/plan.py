"""The grays that a document's objects are to get."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ..catalog.parameters import Settings
from ..numerics.arrays import Array
from . import transforms
from .images import Image
from .marks import Mark
from .objects import Color, Page, PageObject
from .retouching import Retouching
from .transforms import ColorTransform


class Choice(NamedTuple):
    """What verification can take back by itself: one color of a transform, its other colors, or an image's fit."""

    owner: ColorTransform | Image
    color: Color | None = None


@dataclass(frozen=True, eq=False)
class Plan:
    safe: ColorTransform  # plain gray, or the one mapping that the user has asked for
    base: ColorTransform  # for the objects that have no other
    settings: Settings | None = None  # Auto's, if it may fit an image by itself
    transforms: dict[PageObject, ColorTransform] = field(default_factory=dict)
    neighbors: dict[PageObject, list[PageObject]] = field(default_factory=dict)  # flat ones, of an image
    image_shares: dict[Image, float] = field(default_factory=dict)  # of their fits, that were taken back
    plain_pages: frozenset[int] = frozenset()  # get the safe transform throughout
    rasterized_pages: frozenset[int] = frozenset()  # are replaced with a picture
    marks: dict[PageObject, Mark] = field(default_factory=dict)
    retouched: dict[PageObject, Retouching] = field(default_factory=dict)
    repainted_pages: frozenset[int] = frozenset()  # may differ from plain gray anywhere
    whitened_pages: frozenset[int] = frozenset()  # had a dark ground, which no cover may bring back
    before_repainting: Plan | None = None  # images are fitted to its grays, and retouched afterwards

    def transform(self, item: PageObject) -> ColorTransform:
        return self.transforms.get(item, self.base)

    def gray(self, item: PageObject) -> float:
        """Returns the encoded gray of a flat object."""
        assert item.color is not None
        return self.transform(item).gray(item.color)

    def prepare(self, objects: Iterable[PageObject]) -> None:
        """Works out the grays of the flat ones, all at once."""
        colors = defaultdict(set)
        for item in objects:
            if item.color is not None:
                colors[self.transform(item)].add(item.color)
        for transform, own in colors.items():
            transform.prepare(own)

    def fits_alone(self, item: PageObject) -> bool:
        """Whether it is an image that gets what Auto would give it as a picture."""
        transform = self.transform(item)
        is_free = self.settings is not None and transform is not self.safe and transform.mapping is self.safe.mapping
        return is_free and item.kind == "image" and item.has_color

    def anchors(self, image: PageObject) -> list[PageObject]:
        """Returns the flat objects around an image whose colors it has too, and whose grays it must take."""
        return [one for one in self.neighbors.get(image, ()) if one.color and image.resource.has_flat(one.color)]

    def image_key(self, item: PageObject) -> Hashable:
        """Returns what is equal wherever an image is converted alike."""
        if not self.fits_alone(item):
            return self.transform(item) if item.has_color else None
        return tuple(self._anchor_grays(item).items()), self.image_shares.get(item.resource, 0)

    def turned_image(self, item: PageObject, pixels: Array) -> Array | None:
        """Returns the pixels that Auto converts in place of an image's own, if white paper has any."""
        return self.retouched[item].turned(pixels) if item in self.retouched and self.fits_alone(item) else None

    def image_transform(self, item: PageObject, pixels: Array) -> ColorTransform:
        """Returns the transform of an image that is fitted alone."""
        assert self.settings is not None
        own = transforms.learned(pixels, self.settings, self.safe.keeps_color, self._anchor_grays(item))
        share = self.image_shares.get(item.resource, 0)
        return replace(own.given_back({None: share}, self.safe), bending=1) if share else own

    def choice(self, item: PageObject) -> Choice | None:
        """Returns the choice that takes this object away from its safe gray, if any does."""
        transform, color = self.transform(item), item.series_color
        if not item.has_color or transform is self.safe:
            return None
        if self.fits_alone(item):
            return Choice(item.resource)
        if color in transform.grays:
            return Choice(transform, color)
        is_moved = transform.mapping is not self.safe.mapping or (item.color is None and transform.grays)
        return Choice(transform) if is_moved else None

    def given_back(self, shares: dict[Choice, float]) -> Plan:
        """Returns the plan with a share of each of these choices taken back, wherever in the document it is used."""
        by_transform: dict[ColorTransform, dict[Color | None, float]] = defaultdict(dict)
        image_shares = dict(self.image_shares)
        for (owner, color), share in shares.items():
            if isinstance(owner, Image):
                image_shares[owner] = 1 - (1 - share) * (1 - image_shares.get(owner, 0))
            else:
                by_transform[owner][color] = share
        new = {old: old.given_back(own, self.safe) for old, own in by_transform.items()}
        renewed = {item: new.get(old, old) for item, old in self.transforms.items()}
        return replace(self, base=new.get(self.base, self.base), transforms=renewed, image_shares=image_shares)

    def respaced(self, earlier: Plan, page: Page) -> Plan:
        """Returns the plan with a page's colors pushed on, where those that gave way have run into each other."""
        families: dict[ColorTransform, dict[Color, float]] = defaultdict(dict)
        for item in page.objects:
            if item.kind != "text" and item.has_color and item.color in self.transform(item).grays:
                families[self.transform(item)][item.color] = earlier.gray(item)
        new = {old: old.respaced(before) for old, before in families.items()}
        renewed = {item: new.get(old, old) for item, old in self.transforms.items()}
        return replace(self, base=new.get(self.base, self.base), transforms=renewed)

    def with_images_of(self, other: Plan, images: list[PageObject]) -> Plan:
        """Returns the plan with these images as another one has them, with nothing taken back."""
        own, resources = {item: other.transform(item) for item in images}, {item.resource for item in images}
        own = {item: self.base if one.mapping is other.safe.mapping else one for item, one in own.items()}
        shares = {image: share for image, share in self.image_shares.items() if image not in resources}
        return replace(self, transforms=self.transforms | own, image_shares=shares)

    def restored(self, pages: list[Page], earlier: Plan) -> Plan:
        """Returns the plan with these pages as they were in an earlier one, before they were repainted."""
        own = {item: earlier.transform(item) for page in pages for item in page.objects}
        retouched = {item: how for item, how in self.retouched.items() if item not in own}
        whitened = self.whitened_pages - {page.number for page in pages}
        return replace(self, transforms=self.transforms | own, retouched=retouched, whitened_pages=whitened)

    def with_fallbacks(self, plain: list[Page], rasterized: list[Page]) -> Plan:
        """Returns the plan with these pages in the safe transform, and with those as pictures."""
        safe = {item: self.safe for page in (*plain, *rasterized) for item in page.objects}
        return replace(
            self,
            transforms=self.transforms | safe,
            plain_pages=self.plain_pages | {page.number for page in plain},
            rasterized_pages=self.rasterized_pages | {page.number for page in rasterized},
        )

    def _anchor_grays(self, image: PageObject) -> dict[Color, float]:
        return {one.color: (self.before_repainting or self).gray(one) for one in self.anchors(image) if one.color}
