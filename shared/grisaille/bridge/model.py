"""The state of a filter's dialog, and every decision about it. The editors' widgets only show it and report changes."""

from __future__ import annotations

from contextlib import suppress
from functools import partial
from typing import Any, Callable, Tuple

from .. import catalog
from ..catalog import ALL_DOCUMENTS, FRAMES, OUTPUT, PATTERNS, PINS, REFIT, REPLACE, SERIES_PATTERNS, SMOOTH
from ..catalog import DIALOG_SCOPE as SCOPE
from ..catalog.parameters import Color, ColorPairs, Count, Number, Parameter, Pins, Settings
from . import steering, warnings
from .history import History
from .preset_bar import PresetBar, sentence
from .preview import Preview
from .recipe import Recipe
from .scopes import DocumentFacts
from .steps import Steps

PaintingColors = Callable[[], Tuple[Color, Color]]  # the foreground and the background color
IDLE = "It has no effect with the other settings as they are."
_NOT_REMEMBERED = (REFIT.name, ALL_DOCUMENTS.name)
MOUSE_HELP = (
    "In the preview, the wheel zooms, and dragging moves a zoomed picture. Ctrl+Z takes back a change in this dialog."
)


class DialogModel:
    """A pair of colors has the value True where it stands for the painting colors.

    Smoothing has the value None until the user sets it. It is then on for a photo, and off for anything else.
    """

    def __init__(
        self,
        method: catalog.Method,
        values: Settings | None = None,
        *,
        defaults: Settings | None = None,
        painting_colors: PaintingColors | None = None,
        edited: Recipe | None = None,
    ) -> None:
        """What is missing from the `values`, or no longer allowed, takes its default. A gray layer is `edited`."""
        self.method, self.edited, self._painting_colors = method, edited, painting_colors
        self.fields: tuple[Parameter, ...] = (
            *method.plain_parameters,
            OUTPUT,
            REFIT,
            SCOPE,
            ALL_DOCUMENTS,
            FRAMES,
            REPLACE,
        )
        self.more_fields = tuple(sorted(method.steering, key=lambda one: isinstance(one, Number)))
        self._parameters = {one.name: one for one in (*self.fields, *self.more_fields, *method.finishing)}
        self._defaults = {one.name: one.default for one in self._parameters.values() if one not in (SCOPE, FRAMES)}
        self._defaults.update(defaults or {})
        given = {**edited.settings, OUTPUT.name: edited.output} if edited else values or {}
        start = {**self._defaults, SCOPE.name: None, FRAMES.name: "all", **self._allowed(given)}
        self._was_smooth = start.get(SMOOTH.name, False)  # for Repeat, which has no preview to ask
        self._history = History(start if edited or SMOOTH.name not in start else {**start, SMOOTH.name: None})
        self._facts: DocumentFacts | None = None
        self._watchers: list[Callable[[], object]] = []
        self._typo = ""
        self.preview: Preview | None = None
        self.is_more_open, self.is_finish_open = self._in_use
        self.picking: int | None = None  # which color of the pair the next click in the preview gives
        self._half_pair: dict[int, Color] = {}
        self.presets = PresetBar(self)

    # What the widgets show

    def watch(self, watcher: Callable[[], object]) -> None:
        """Calls it now, and after every change."""
        self._watchers.append(watcher)
        watcher()

    def notify(self) -> None:
        """Tells the watchers. An editor calls it when the preview has news."""
        preview = self.preview
        if (
            preview
            and not self.problem
            and preview.recipe.settings.get(SMOOTH.name) != self.recipe().settings.get(SMOOTH.name)
        ):
            preview.show_recipe(self.recipe())
        for watcher in self._watchers:
            watcher()

    def value(self, name: str) -> Any:
        """Returns what the user chose, unless the document allows only something else."""
        chosen = self._history.values[name]
        if name == SCOPE.name and self._facts:
            return self._facts.first_scope if chosen is None or self._facts.scopes[chosen].obstacle else chosen
        if name in (FRAMES.name, ALL_DOCUMENTS.name) and not self.is_shown(name):
            return self._parameters[name].default
        if name == SMOOTH.name and chosen is None:
            return self._was_smooth if self.preview is None or self.preview.is_photo is None else self.preview.is_photo
        if name == REPLACE.name:
            if not (self._facts and self.is_shown(name)):
                return False
            facts = self._facts.scopes[self.scope]
            return bool(facts.copy_refusal) or (chosen and not facts.replace_refusal)
        return chosen or self._must_refit if name == REFIT.name else chosen

    def is_shown(self, name: str) -> bool:
        if name == REFIT.name:
            return bool(self.edited and self.edited.look)
        if name == ALL_DOCUMENTS.name:
            return self._facts is not None and self._facts.has_other_documents and self.scope == "picture"
        if name in (SCOPE.name, FRAMES.name, REPLACE.name):
            facts = self._facts
            return facts is not None and {FRAMES.name: facts.is_animated, REPLACE.name: self.scope == "layers"}.get(
                name, True
            )
        if name == SERIES_PATTERNS.name and self.preview is not None:
            return bool(self.value(name)) or (self.value(PATTERNS.name) != PATTERNS.default and bool(self.pattern_rows))
        return name != PINS.name or self.preview is None or bool(self.pin_rows)

    def obstacle(self, name: str) -> str:
        """Returns why a control is grayed out, if it is."""
        if name == REPLACE.name and self._facts:
            facts = self._facts.scopes[self.scope]
            return facts.replace_refusal or facts.copy_refusal
        if name == REFIT.name and self._must_refit:
            return "The grays are chosen afresh, since a setting that decides them has changed."
        return IDLE if self.method.is_idle(name, self._history.values) else ""

    def choice_obstacles(self, name: str) -> dict[str, str]:
        """Returns why some entries of a menu are grayed out."""
        scopes = self._facts.scopes if self._facts and name == SCOPE.name else {}
        return {scope: facts.obstacle for scope, facts in scopes.items() if facts.obstacle}

    @property
    def scope(self) -> str:
        return str(self.value(SCOPE.name))

    @property
    def frames(self) -> str:
        return str(self.value(FRAMES.name))

    @property
    def replaces(self) -> bool:
        return bool(self.value(REPLACE.name))

    @property
    def takes_all_documents(self) -> bool:
        return bool(self.value(ALL_DOCUMENTS.name))

    @property
    def can_undo(self) -> bool:
        return self._history.can_undo

    @property
    def can_redo(self) -> bool:
        return self._history.can_redo

    @property
    def pin_rows(self) -> list[tuple[steering.Series, bool]]:
        """A figure's colors, each with whether it is pinned."""
        return steering.rows(self.preview.series if self.preview else [], self._history.values.get(PINS.name, ()))

    @property
    def pattern_rows(self) -> list[tuple[Color, str]]:
        """A figure's colors, each with the pattern that the user has chosen for it, if any."""
        colors = [one.color for one in self.preview.series] if self.preview else []
        return steering.pattern_rows(colors, self.value(SERIES_PATTERNS.name))

    @property
    def offers_patterns(self) -> bool:
        """Whether to show `catalog.ADD_PATTERNS`."""
        return self.preview is not None and self.preview.needs_patterns and PATTERNS.name in self._parameters

    def picked_colors(self, name: str) -> list[Color | None]:
        """Returns the lighter and the darker color of the first pair, as far as they are chosen."""
        pairs = self.value(name)
        first = pairs[0] if pairs and pairs is not True else (None, None)
        return [self._half_pair.get(place, color) for place, color in enumerate(first)]

    @property
    def problem(self) -> str:
        """What is wrong with the settings. While there is one, OK is grayed out."""
        try:
            self.recipe()
        except ValueError as error:
            return sentence(error)
        return self.preview.message if self.preview and self.preview.is_refused else ""

    @property
    def notice(self) -> warnings.Notice:
        """What to say before OK, as one short paragraph."""
        notices = [warnings.Notice(self.preview.remark)] if self.preview else []
        if self.preview and self.preview.finishing_remark:
            summary, _, detail = self.preview.finishing_remark.partition(": ")
            notices.append(warnings.Notice(sentence(summary), detail and sentence(detail)))
        if self._facts is not None and not self.problem:
            notices += warnings.before_ok(self._facts, self.scope, self.recipe(), self.replaces, self.frames == "all")
        return warnings.Notice(*(" ".join(filter(None, (one[part] for one in notices))) for part in (0, 1)))

    def help_text(self) -> str:
        shown = (
            one for one in self._parameters.values() if self.is_shown(one.name) and len(getattr(one, "colors", ())) != 1
        )
        return "\n\n".join([self.method.use_when, *(f"{one.label}: {one.tooltip}" for one in shown), MOUSE_HELP])

    # What the conversion gets

    def recipe(self) -> Recipe:
        """Raises ValueError if the settings contradict each other."""
        if self._typo:
            raise ValueError(self._typo)
        values = self._history.values
        settings = {one.name: self.value(one.name) for one in self.method.parameters}
        for one in self.method.parameters:
            if isinstance(one, ColorPairs) and settings[one.name] is True:
                settings[one.name] = [self._painting_colors()] if self._painting_colors else []
        recipe = Recipe.checked(self.method.id, settings, values[OUTPUT.name])
        return recipe.with_look_of(self.edited) if self.edited and not values[REFIT.name] else recipe

    def remembered(self) -> Settings:
        """Returns the values for next time. The scope is chosen afresh for each document."""
        values = {name: self._history.values[name] for name in self._defaults if name not in _NOT_REMEMBERED}
        return {name: self.value(name) if name == SMOOTH.name else value for name, value in values.items()}

    def settled(self) -> Steps[None]:
        """Waits for what the recipe depends on, so that an early OK gives the same as a late one."""
        if self.preview is not None and self._history.values.get(SMOOTH.name, False) is None:
            yield from self.preview.examine()

    # What the user does

    def set(self, values: Settings, gesture: object = None) -> None:
        """Changes some values, as one step of undo. See `History.record` for the gesture."""
        allowed, self._typo = self._allowed(values), ""
        if len(allowed) > 1 and allowed.get(SMOOTH.name) is False:  # a preset or Reset leaves it to the picture
            allowed[SMOOTH.name] = None
        if any(isinstance(self._parameters[name], ColorPairs) for name in allowed):
            self._half_pair.clear()
        were_in_use = self._in_use
        self._history.record({**self._history.values, **allowed}, gesture)
        self._changed(were_in_use)

    def set_one(self, name: str, value: Any) -> None:
        """For a widget. A slider's moves are one step until it rests."""
        self.set({name: value}, name if isinstance(self._parameters[name], (Number, Pins)) else None)

    def type(self, name: str, text: str) -> None:
        """Takes a value as text. What cannot be read is a problem until the next change."""
        try:
            self.set_one(name, self._parameters[name].parse(text))
        except ValueError as error:
            self._typo = str(error)
            self.notify()

    def load(self, values: Settings) -> None:
        """Like `set`, but all others take their defaults."""
        self.set({**self._defaults, **self._allowed(values)})

    def show_as_compared(self) -> None:
        """Takes the settings that Compare's picture had. Undo brings the remembered ones back."""
        self.set({**self.method.defaults(), OUTPUT.name: OUTPUT.default})

    def repeat_in(self, place: Settings) -> bool:
        """Takes the last scope and frames, and tells whether the filter can be repeated without its dialog."""
        self.set(place)
        if self._facts is None or self.problem or self.scope != place[SCOPE.name]:
            return False
        if self.scope == "layers" and self.replaces != self._history.values[REPLACE.name]:
            return False
        return not (self.replaces and any(layer.is_flattened for layer in self._facts.scopes[self.scope].layers))

    def reset(self) -> None:
        self.load({})

    def undo(self) -> None:
        self._move(-1)

    def redo(self) -> None:
        self._move(1)

    def open_more(self, is_open: bool) -> None:
        self.is_more_open = is_open
        self.notify()

    def open_finish(self, is_open: bool) -> None:
        self.is_finish_open = is_open
        self.notify()

    def add_patterns(self) -> None:
        self.set({PATTERNS.name: "needed"})

    def choose_pattern(self, color: Color, name: str) -> None:
        """Without a name, Auto chooses."""
        self.set({SERIES_PATTERNS.name: steering.with_pin(self.value(SERIES_PATTERNS.name), color, name or None)})

    def pin(self, color: Color, gray: float | None) -> None:
        """Without a gray, the color is let go."""
        pins = steering.with_pin(self.value(PINS.name), color, gray)
        self.set({PINS.name: pins}, None if gray is None else str(color))

    def pick(self, name: str, place: int | None) -> None:
        """Makes the next click in the preview give the lighter (0) or the darker (1) color of the first pair."""
        self.picking = place
        if self.preview is not None:
            self.preview.pointer.on_pick = None if place is None else partial(self._take_color, name, place)
        self.notify()

    # What the editor tells

    def offer(self, facts: DocumentFacts) -> None:
        """Raises if nothing can be converted. A chosen scope stays while the document is of the same kind."""
        is_other_kind = facts.first_scope != (self._facts.first_scope if self._facts else facts.first_scope)
        self._facts = facts
        if is_other_kind:
            self._history.record({**self._history.values, SCOPE.name: None})
        self.notify()

    def attach(self, preview: Preview | None) -> None:
        """The preview then follows the settings, and its pointer steers them."""
        self.preview = preview
        if preview is not None:
            preview.pointer.on_steer = self.set
        self._changed((True, True))

    @property
    def _in_use(self) -> tuple[bool, bool]:
        """Whether a value differs from its default among the steering, and among the finishing."""
        steers, finishes = (
            any(self._history.values[one.name] not in (one.default, None) for one in own)
            for own in (self.more_fields, self.method.finishing)
        )
        return steers, finishes

    @property
    def _must_refit(self) -> bool:
        if self.edited is None:
            return False
        earlier = self.method.fit_settings(self.edited.settings)
        return any(self._history.values[name] != value for name, value in earlier.items())

    def _move(self, steps: int) -> None:
        self._typo, were_in_use = "", self._in_use
        self._half_pair.clear()
        self._history.move(steps)
        self._changed(were_in_use)

    def _changed(self, were_in_use: tuple[bool, bool]) -> None:
        self.is_more_open |= self._in_use[0] and not were_in_use[0]  # nothing changes the gray unseen
        self.is_finish_open |= self._in_use[1] and not were_in_use[1]
        if self.preview is not None:
            try:
                self.preview.show_recipe(self.recipe())
            except ValueError as error:
                self.preview.show_failure(sentence(error), is_refused=True)
        self.notify()

    def _take_color(self, name: str, place: int, color: Color) -> None:
        self.picking, self._half_pair[place] = None, color
        pair, pairs = self.picked_colors(name), self.value(name)
        if all(pair):
            self.set({name: (tuple(pair), *(() if pairs is True else pairs[1:]))})
        self.notify()

    def _allowed(self, values: Settings) -> Settings:
        """Pins and pairs are checked one by one, so that those which clash can be seen and removed."""
        allowed: Settings = {}
        for name, value in values.items():
            with suppress(KeyError, TypeError, ValueError):
                parameter = self._parameters[name]
                if isinstance(parameter, ColorPairs):
                    allowed[name] = True if value is True else parameter.read(value or ())
                elif isinstance(parameter, Count):  # a slider passes through 1
                    allowed[name] = 1 if value == 1 else parameter.check(value)
                elif isinstance(parameter, Pins):
                    allowed[name] = tuple(parameter.check([pin])[0] for pin in value)
                else:
                    allowed[name] = parameter.check(value)
        return allowed
