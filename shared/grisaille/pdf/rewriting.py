"""Writes a plan's values into a document's content streams, patterns, fonts and masks."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pikepdf
from pikepdf import Dictionary, Name

from ..color import srgb
from ..numerics.arrays import Array, to_unit
from . import content, images, shadings, transforms
from .marks import Dashes, Hatch, OpenMarker, Outlines, Overprint, Stencil
from .objects import Color, ContentStream, ExtGState, PageObject, Paint, ResourceUse, Type3Font
from .plan import Plan
from .standards import Standard
from .streams import Changes, Versions, deflated, identity
from .transforms import ColorTransform

_LISTED_AS_USED = ("/XObject", "/Pattern", "/Shading", "/ColorSpace")  # whatever else is in them has kept its color


_Edit = tuple[int, int, bytes]


class Effect(NamedTuple):
    """What the conversion did to an image or a shading."""

    largest_change: float = 0.0  # from plain gray, encoded from 0 to 1
    has_ramp: bool = False


ImageCache = dict[Hashable, tuple[Changes, Effect]]


def operator(value: tuple[float, ...], is_stroke: bool) -> bytes:
    name = b"g" if len(value) == 1 else b"rg"
    return b"%s %s" % (_written(value), name.upper() if is_stroke else name)


def _written(value: tuple[float, ...]) -> bytes:
    return b" ".join((b"%.4f" % part).rstrip(b"0").rstrip(b".") for part in value)


class Names:
    """The resources of one stream as it is rewritten. A second version of one gets a second name."""

    def __init__(self) -> None:
        self.listed: dict[tuple[str, bytes], Any] = {}
        self._given: dict[tuple[str, bytes, Hashable], bytes] = {}

    def of(self, category: str, name: bytes, value: Any) -> bytes:
        key = category, name, identity(value)
        if key not in self._given:
            is_free = name and (category, name) not in self.listed
            self._given[key] = name if is_free else b"/Grisaille%d" % len(self._given)
            while not is_free and (category, self._given[key]) in self.listed:
                self._given[key] += b"x"
            self.listed[category, self._given[key]] = value
        return self._given[key]


class Rewriter:
    def __init__(self, versions: Versions, plan: Plan, standard: Standard, converted: ImageCache) -> None:
        """The images that were `converted` for an earlier plan are used again."""
        self._versions, self._plan, self._standard, self._converted = versions, plan, standard, converted
        self._functions: dict[Hashable, Any] = {}
        self._values: dict[tuple[ColorTransform, Color], tuple[float, ...]] = {}
        self._done: dict[Type3Font | ExtGState, Any] = {}
        self._marks: dict[Hashable, Any] = {}
        self.effects: dict[PageObject, Effect] = {}

    def value(self, item: PageObject) -> tuple[float, ...]:
        """Returns what is written for a flat object."""
        assert item.color is not None
        if (key := (self._plan.transform(item), item.color)) not in self._values:
            self._values[key] = key[0].value(item.color)
        return self._values[key]

    def keeps_gray(self, item: PageObject) -> bool:
        """Whether a flat object that is gray already is left so."""
        return item.color not in self._plan.transform(item).grays

    def stream(self, stream: ContentStream, names: Names | None = None) -> tuple[bytes | None, Names]:
        """Returns its new bytes, if any differ, and the resources that they name."""
        names, edits = names or Names(), list[_Edit]()
        for paint in stream.paints:
            edits += self._paint(paint, names)
        for path in stream.paths if self._plan.marks else ():
            if isinstance(mark := self._plan.marks.get(path.item), Hatch):
                edits += mark.edits(path, self._tiling(mark, stream, names))
            elif isinstance(mark, Outlines):
                edits += mark.edits(path, self.value(path.item), names.of("/ExtGState", b"", Dictionary(CA=1)))
            elif isinstance(mark, Dashes | OpenMarker):
                edits += mark.edits(path, self.value(path.item))
        for use in stream.uses:
            if isinstance(use.target, PageObject) and use.target in self._plan.marks:
                edits.append((use.at.end, use.at.end, self._over_image(use.target, stream, names)))
            if use.target is None:
                edits.append((use.at.start, use.at.end, b""))
            elif (name := names.of(use.category, use.name, self._resource(use))) != use.name:
                edits.append((use.at.start, use.at.end, name + (b" sh" if use.category == "/Shading" else b" Do")))
        if stream.overprints and self._standard.allows_transparency:  # gray has one ink, so it needs a blend mode
            on, off = (names.of("/ExtGState", b"", Dictionary(BM=mode)) for mode in (Name.Multiply, Name.Normal))
            for start, end in sorted(set(stream.overprints)):
                edits += [(start, start, on + b" gs"), (end, end, off + b" gs")]
        return content.spliced(stream.data, edits) if edits else None, names

    def resources(self, old: Any, names: Names, keeps_all: bool = False) -> Dictionary:
        listed = {} if old is None else dict(old.items())
        new = {category: named for category, named in listed.items() if keeps_all or category not in _LISTED_AS_USED}
        named = dict(names.listed)
        if self._plan.safe.keeps_color and (space := self._standard.default_rgb) is not None:
            named["/ColorSpace", b"/DefaultRGB"] = space
        for category in {category for category, _ in named}:
            new[category] = Dictionary(dict(new[category].items()) if isinstance(new.get(category), Dictionary) else {})
        for (category, name), value in named.items():
            new[category][pikepdf.Object.parse(name)] = value
        return Dictionary(new)

    def group(self, owner: Any, is_mask: bool = False, is_needed: bool = False) -> Changes:
        """Returns the change to a transparency group, in whose color space its objects are blended."""
        space = Name.DeviceRGB if self._plan.safe.keeps_color and not is_mask else Name.DeviceGray
        group = owner.get("/Group")
        entries = dict(group.items()) if isinstance(group, Dictionary) else {"/S": Name.Transparency}
        if entries.get("/CS", None if is_needed else space) == space:
            return {}
        return {"/Group": Dictionary({**entries, "/CS": space})}

    def form(self, stream: ContentStream, is_mask: bool = False) -> Any:
        data, names = self.stream(stream)
        key = data, tuple((place, identity(value)) for place, value in names.listed.items()), is_mask

        def changes() -> Changes:
            has_resources = bool(names.listed) or "/Resources" in stream.owner or self._plan.safe.keeps_color
            resources = {"/Resources": self.resources(stream.resources, names)} if has_resources else {}
            return {**(deflated(data) if data else {}), **resources, **self.group(stream.owner, is_mask)}

        return self._versions.of(stream.owner, key, changes)

    def image(self, item: PageObject) -> Any:
        image, plan, effects, retouching = item.resource, self._plan, [Effect()], self._plan.retouched.get(item)

        def converter(pixels: Callable[[], Array]) -> images.Convert:
            if retouching:
                transform, new_values = self._retouched(item, pixels())
            else:
                transform = plan.image_transform(item, pixels()) if plan.fits_alone(item) else plan.transform(item)
                new_values = transform.pixels

            def convert(colors: Array) -> Array:
                result = new_values(colors)
                effects.append(Effect(largest_change(colors, result), transform.has_ramp))
                return result

            return convert

        if (key := (image, (plan.image_key(item), retouching))) not in self._converted:
            self._converted[key] = image.changes(converter, retouching is not None), max(effects)
        changes, self.effects[item] = self._converted[key]
        return self._versions.of(image.stream, key[1], lambda: changes)

    def _retouched(self, item: PageObject, pixels: Array) -> tuple[ColorTransform, images.Convert]:
        plan, turned = self._plan, self._plan.turned_image(item, pixels)
        fitted = pixels if turned is None else turned
        transform = plan.image_transform(item, fitted) if plan.fits_alone(item) else plan.transform(item)

        def convert(colors: Array) -> Array:
            is_whole = colors.shape[:2] == pixels.shape[:2]  # and not its palette or its matte
            if is_whole and turned is not None:
                return transform.pixels(turned[..., :3])
            return plan.retouched[item].applied(pixels if is_whole else colors, transform.pixels(colors))

        return transform, convert

    def shading(self, item: PageObject) -> Any:
        shading, transform, retouching = item.resource, self._plan.transform(item), self._plan.retouched.get(item)
        own = (transform if transform.grays else transform.mapping) if shading.has_color else transform.keeps_color
        key = own, retouching

        def convert(colors: Array) -> Array:
            colors = colors.astype(np.float32)
            result = transform.shading(colors, shading.tint)
            if retouching is None:
                return result
            return retouching.applied(colors[None], result[None] if transform.keeps_color else result.T).reshape(
                result.shape
            )

        if shading.has_color:
            if (shading, key) not in self._converted:
                change = largest_change(shading.colors[None], convert(shading.colors)[None])
                self._converted[shading, key] = {}, Effect(change, transform.has_ramp)
            self.effects[item] = self._converted[shading, key][1]
        changes = partial(shading.changes, convert, self._functions, retouching is not None)
        return self._versions.of(shading.dictionary, key, changes)

    def _tiling(self, hatch: Hatch, stream: ContentStream, names: Names) -> bytes:
        key = hatch.pattern, hatch.spacing, hatch.gray, stream.matrix
        if key not in self._marks:
            self._marks[key] = hatch.tiling(self._versions.pdf, stream.matrix)
        return names.of("/Pattern", b"", self._marks[key])

    def _over_image(self, item: PageObject, stream: ContentStream, names: Names) -> bytes:
        mark, pdf = self._plan.marks[item], self._versions.pdf
        if isinstance(mark, Overprint):
            paint = images.new(pdf, mark.levels)
            paint.SMask = images.new(pdf, mark.opacities)
            return names.of("/XObject", b"", paint) + b" Do"
        assert isinstance(mark, Stencil)
        return b" ".join(
            b"q /Pattern cs %s scn %s Do Q"
            % (self._tiling(hatch, stream, names), names.of("/XObject", b"", images.stencil(pdf, mask)))
            for hatch, mask in mark.hatches
            if mask.any()
        )

    def _paint(self, paint: Paint, names: Names) -> list[_Edit]:
        """Returns the edits for one color operator. Where its objects end with different values, each sets its own."""
        at = paint.at
        if at is None or paint.stream is None:
            return []
        objects = (one for _, one in paint.painted if isinstance(one, PageObject))
        stays = paint.gray is not None and all(map(self.keeps_gray, objects))
        if paint.is_kept and (stays or paint.gray is None):
            if at.operator.lower() == b"cs":  # of an ink that prints nothing
                name = content.name(at.operands)
                names.of("/ColorSpace", name, paint.stream.resources.ColorSpace[pikepdf.Object.parse(name)])
            return []
        if stays:
            return [(at.start, at.end, self._setting(paint, (paint.gray,), names))]
        known: dict[Hashable, bytes] = {}
        wanted: dict[int, bytes] = {}
        for place, one in paint.painted:
            key = self.value(one) if isinstance(one, PageObject) and one.color is not None else one
            if key not in known:
                known[key] = self._setting(paint, key, names)
            wanted.setdefault(place, known[key])
        if len(set(wanted.values())) > 1:
            return [(at.start, at.end, b""), *((place, place, setting) for place, setting in wanted.items())]
        unused = b"" if paint.color is not None else b"/Pattern CS" if paint.is_stroke else b"/Pattern cs"
        return [(at.start, at.end, next(iter(wanted.values()), unused))]  # a pattern that is missing paints nothing

    def _setting(self, paint: Paint, painted: Any, names: Names) -> bytes:
        pattern = paint.pattern_object
        if pattern is None:
            return operator(painted, paint.is_stroke)
        space, value = b"/Pattern", b""
        if isinstance(painted, ContentStream):
            pattern = self.form(painted)
        elif isinstance(painted, PageObject):
            shading = self.shading(painted)
            pattern = self._versions.of(pattern, identity(shading), lambda: {"/Shading": shading})
        else:  # an uncolored tiling pattern takes its color from here
            under = pikepdf.Array([Name.Pattern, Name.DeviceGray if len(painted) == 1 else Name.DeviceRGB])
            space, value = names.of("/ColorSpace", b"", under), _written(painted)
        operators = (b"CS", b"SCN") if paint.is_stroke else (b"cs", b"scn")
        return b" ".join([space, operators[0], value, names.of("/Pattern", paint.pattern, pattern), operators[1]])

    def _resource(self, use: ResourceUse) -> Any:
        target = use.target
        if isinstance(target, ContentStream):
            return self.form(target)
        if isinstance(target, PageObject):
            return self.image(target) if target.kind == "image" else self.shading(target)
        return self._once(target) if isinstance(target, Type3Font | ExtGState) else target

    def _once(self, target: Type3Font | ExtGState) -> Any:
        if target not in self._done:
            self._done[target] = self._font(target) if isinstance(target, Type3Font) else self._ext_g_state(target)
        return self._done[target]

    def _font(self, font: Type3Font) -> Any:
        procedures, listed = dict(font.font.CharProcs.items()), Names()  # all its glyphs share one list of resources
        for name, glyph in font.glyphs.items():
            data, listed = self.stream(glyph, listed)
            if data:
                procedures[name] = self._versions.of(glyph.owner, data, partial(deflated, data))
        changes = {"/CharProcs": Dictionary(procedures), "/Resources": self.resources(glyph.resources, listed)}
        return self._versions.of(font.font, None, lambda: changes)

    def _ext_g_state(self, state: ExtGState) -> Any:
        dictionary, changes = state.dictionary, Changes()
        if state.soft_mask is not None:
            mask = {**dict(dictionary.SMask.items()), "/G": self.form(state.soft_mask, is_mask=True)}
            if state.backdrop is not None:
                mask["/BC"] = pikepdf.Array(transforms.for_masks().value(state.backdrop))
            changes["/SMask"] = Dictionary(mask)
        if state.font is not None:
            changes["/Font"] = pikepdf.Array([self._once(state.font), dictionary.Font[1]])
        for key in () if self._plan.safe.keeps_color else ("/TR", "/TR2"):
            if isinstance(dictionary.get(key), pikepdf.Array):
                changes[key] = shadings.gray_transfer(self._versions.pdf, dictionary[key])
        return self._versions.of(dictionary, None, lambda: changes)


def largest_change(colors: Array, result: Array) -> float:
    """Returns how far a result of (H, W, 3) colors lies from their plain gray at most, from a sample."""
    step = 1 + int((colors.shape[0] * colors.shape[1] / 40_000) ** 0.5)
    before, after = (one[::step, ::step] for one in (colors, result))
    after = to_unit(after).reshape(-1, 1 if result.ndim == 2 else result.shape[2])
    grays = after[:, 0] if after.shape[1] == 1 else srgb.ordinary_gray(after)
    return float(np.abs(grays - srgb.ordinary_gray(to_unit(before).reshape(-1, 3))).max(initial=0))
