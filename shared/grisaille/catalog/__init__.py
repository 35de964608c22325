"""Every method and parameter, declared once. Dialogs, flags, validation and the reference page come from here."""

from __future__ import annotations

import shlex
from dataclasses import dataclass, replace
from typing import Any

from . import hues, presets
from .parameters import Choice, ColorPairs, Count, Number, Parameter, Pins, SeriesPatterns, Settings, Switch


@dataclass(frozen=True)
class Method:
    id: str
    label: str
    use_when: str
    citation: str
    parameters: tuple[Parameter, ...]
    always_spatial: bool = False
    spatial_parameters: tuple[str, ...] = ()  # any of these above 0 makes a gray depend on its surroundings
    learns_from_picture: bool = True
    steering: tuple[Parameter, ...] = ()  # those of the parameters that a dialog keeps one click away
    finishing: tuple[Parameter, ...] = ()  # those that act after the mapping; a dialog keeps them one click away too
    idle_when: tuple[tuple[str, Settings], ...] = ()  # a parameter does nothing while others have all these values

    @property
    def title(self) -> str:
        return f"Grisaille: {self.label}"

    @property
    def plain_parameters(self) -> tuple[Parameter, ...]:
        return tuple(parameter for parameter in self.parameters if parameter not in self.steering + self.finishing)

    def defaults(self) -> Settings:
        return {parameter.name: parameter.default for parameter in self.parameters}

    def is_idle(self, name: str, settings: Settings) -> bool:
        """Whether this parameter has no effect with these settings."""
        conditions = (values for own, values in self.idle_when if own == name)
        return any(all(settings[other] == value for other, value in values.items()) for values in conditions)

    def fit_settings(self, settings: Settings) -> Settings:
        """Those that decide how a mapping is fitted. The hue sliders and the finishing come on top of it."""
        on_top = {*hues.RANGES, *(parameter.name for parameter in self.finishing)}
        return {name: value for name, value in settings.items() if name not in on_top}

    def beyond_lut(self, settings: Settings) -> str:
        """Returns a sentence on what a LUT leaves out of these settings, if anything."""
        used = (one for one in self.finishing if one.name in self.changed(settings))
        names = ", ".join(f"“{one.label}”" for one in used if not self.is_idle(one.name, settings))
        return names and f"A LUT holds only a gray for each color, and so leaves out {names}."

    def value_check_defaults(self) -> Settings:
        """Without sharpening, which would show a painter values that are not in the painting."""
        return {**self.defaults(), **dict.fromkeys(self.spatial_parameters, 0)}

    def settings(self, given: Settings) -> Settings:
        """The given values, checked, with those of the `preset` or the defaults for the rest."""
        given = dict(given)
        if (name := given.pop("preset", None)) is not None:
            owner, stored = method_of_preset(name, presets.named(name)).id, presets.named(name).settings
            if owner != self.id:
                raise ValueError(f"the preset “{name}” is for the method {owner}, not for {self.id}")
            given = {**self.of_preset(name, stored), **given}
        known = {parameter.name: parameter for parameter in self.parameters}
        for name in given:
            if name not in known:
                raise TypeError(f"{self.id} has no parameter {name!r}; it takes {', '.join(known)}")
        return {name: parameter.check(given.get(name, parameter.default)) for name, parameter in known.items()}

    def of_preset(self, name: str, stored: Settings) -> Settings:
        """Returns a preset's settings, checked. One that was typed by hand may spell them as flags do."""
        known, given = {parameter.name: parameter for parameter in self.parameters}, {}
        try:
            for key, value in stored.items():
                key = key.strip().lower().replace("-", "_")
                if key not in known:
                    raise ValueError(f"{self.id} has no parameter “{key}”")
                given[key] = known[key].parse(value.strip()) if isinstance(value, str) else value
            return self.settings(given)
        except (ValueError, TypeError, OverflowError) as error:
            reason = "a number is far too large" if isinstance(error, OverflowError) else error
            raise ValueError(presets.fault(name, reason)) from None

    def parse(self, text: str) -> Settings:
        """Settings from words such as "theta=90 auto-theta=off"."""
        return self.settings(self.given_in(text))

    def given_in(self, text: str) -> Settings:
        known = {parameter.name: parameter for parameter in self.parameters}
        try:
            words = [word.partition("=") for word in shlex.split(text)]
        except ValueError:
            raise ValueError(f"a quotation mark is not closed in {text}") from None
        for name, equals, _ in words:
            if not equals and name.replace("-", "_") not in known:
                example = self.parameters[0]
                raise ValueError(f"parameters are written like {example.dashed_name}={example.default}, not {name}")
        given = {name.replace("-", "_"): value for name, _, value in words}
        return {name: known[name].parse(value) if name in known else value for name, value in given.items()}

    def changed(self, settings: Settings) -> Settings:
        """Those that are not at their default."""
        return {name: settings[name] for name, default in self.defaults().items() if settings[name] != default}

    def words(self, settings: Settings) -> str:
        """What `parse` reads."""
        changed = (one for one in self.parameters if one.name in self.changed(settings))
        return " ".join(f"{one.dashed_name}={getattr(one, 'text', str)(settings[one.name])}" for one in changed)

    def has_mapping(self, settings: Settings) -> bool:
        """Whether one color always gives one gray."""
        return not self.always_spatial and not any(settings[name] for name in self.spatial_parameters)

    def require_mapping(self, settings: Settings) -> None:
        if not self.has_mapping(settings):
            raise ValueError(
                f"{self.id} has no color-to-gray mapping{'' if self.always_spatial else ' with these settings'}, "
                "because a pixel's gray depends on its surroundings; the methods that have one are "
                + ", ".join(method._mapping_condition() for method in METHODS if not method.always_spatial)
            )

    def needs_shared_mapping(self, settings: Settings) -> bool:
        """Whether a set is consistent only with one mapping fitted to all of it. Raises if there can be none."""
        if self.learns_from_picture:
            self.require_mapping(settings)
        return self.learns_from_picture

    def _mapping_condition(self) -> str:
        zeros = " = ".join(self.spatial_parameters)
        return f"{self.id} (with {zeros} = 0)" if zeros else self.id


@dataclass(frozen=True)
class Entry:
    """Something to choose in a menu or a row of buttons."""

    id: str
    label: str
    tooltip: str


def _edge_gain(level: int, size: str, default: float) -> Number:
    tooltip = f"How much to sharpen edges about {2**level} pixels wide, gray ones too. 0 leaves them alone."
    return Number(f"k{level}", f"{size} edges", tooltip, default, 0, 2)


PINS = Pins("pins", "Pins", "Pin a color to an exact gray, from 0 for black to 100 for white. Other series make room.")
PATTERNS = Choice(
    "patterns",
    "Patterns",
    "Hatch a chart's fills, dash its lines and open its markers, so that each series can be matched to its legend.",
    {"off": "None", "needed": "Where grays run out", "all": "For every series"},
)
SERIES_PATTERNS = SeriesPatterns("series_patterns", "Chosen patterns", "Give a color one pattern, or none.")
SMOOTH = Switch(
    "smooth", "Smooth color noise", "Keep color noise and JPEG blocks out of the gray, as in a darkened sky."
)
WHITE_PAPER = Switch(
    "white_paper",
    "White paper",
    "Make a slide's or a scan's ground white, with dark text on it. Photos stay as they are.",
)
LEVELS = Count(
    "levels", "Levels", "Use only so many grays, as e-paper or a fax does. 0 uses all.", 0, 0, 256, 0, slider_maximum=16
)
DITHER = Switch(
    "dither",
    "Dither photos",
    "With levels: keep tones by dots, and text solid. Without this, you get a value study.",
    True,
)
ADD_PATTERNS = Entry("add_patterns", "Add patterns", "Some series will be hard to match to their legend.")
OF_PICTURE = (PINS.name, SERIES_PATTERNS.name)  # values that mean nothing in another picture
_LAB_HUES = "#e989a7 #ea8c83 #da9768 #bda45d #98ae66 #6cb580 #33b9a5 #00b8c9 #1ab3e3 #6ea9ee #a99ce4 #d390ca #e989a7"

# fmt: off
_METHODS = (
    Method(
        "auto", "Auto",
        "Use this first: it keeps colors apart and still looks like your picture.",
        "Grisaille's own method.",
        (
            Number("strength", "Strength",
                   "From plain lightness at 0 to the most separation between colors at 1.", 0.5, 0, 1),
            *hues.SLIDERS,
            PINS,
        ),
        steering=(*hues.SLIDERS, PINS),
        finishing=(PATTERNS, SERIES_PATTERNS, SMOOTH),
    ),
    Method(
        "apparent", "Apparent Grayscale",
        "Use this for natural photos and for checking values: vivid colors come out as bright as they look.",
        "K. Smith, P.-E. Landes, J. Thollot, K. Myszkowski: Apparent Greyscale: A Simple and Fast Conversion to "
        "Perceptually Accurate Images and Video. 2008.",
        (
            Choice("predictor", "Glow of vivid colors",
                   "How much brighter a vivid color is taken to look. Natural is Nayatani's VAC model, Strong his "
                   "VCC, and Simple is Fairchild's.", {"vac": "Natural", "vcc": "Strong", "fairchild": "Simple"}),
            Number("adapting_luminance", "Room light",
                   "How bright the viewer's surroundings are. More light makes vivid colors brighter. "
                   "This is the adapting luminance, in cd/m².", 20, 0, 10000, 1, slider_maximum=200),
            Number("p", "Focus on color edges",
                   "0 sharpens all edges alike; 1 sharpens most where the gray lost a color edge. "
                   "Gray edges are sharpened at any value. The paper calls it p.", 0.5, 0, 1),
            _edge_gain(1, "Finest", 0.5),
            _edge_gain(2, "Fine", 0.5),
            _edge_gain(3, "Medium", 0),
            _edge_gain(4, "Broad", 0),
        ),
        spatial_parameters=("k1", "k2", "k3", "k4"),
        learns_from_picture=False,
        idle_when=(("adapting_luminance", {"predictor": "fairchild"}), ("p", {"k1": 0, "k2": 0, "k3": 0, "k4": 0})),
    ),
    Method(
        "color2gray", "Color2Gray",
        "Use this to choose which hues turn lighter and which darker, as in a painting or a map.",
        "A. A. Gooch, S. C. Olsen, J. Tumblin, B. Gooch: Color2Gray: Salience-Preserving Color Removal. 2005.",
        (
            Number("theta", "Hue to lighten",
                   "This hue turns lighter and its opposite darker: 45 is orange, 90 yellow, 160 green, 270 blue.",
                   45, 0, 360, 1, "°", colors=tuple(_LAB_HUES.split())),
            Switch("auto_theta", "Choose the hue automatically",
                   "Take the hue along which the picture's colors differ most, instead of the one above."),
            Number("alpha", "Amount", "The most that a color difference may change the lightness, of which black has 0 "
                   "and white 100. The paper calls it α.", 10, 0, 100, 1, slider_maximum=40),
            Number("radius", "Radius",
                   "Compare each pixel only with those this near, which is slower. 0 compares it with the whole "
                   "picture.", 0, 0, 10000, 0, "px", slider_maximum=32),
        ),
        spatial_parameters=("radius",),
        idle_when=(("theta", {"auto_theta": True}),),
    ),
    Method(
        "decolorize", "Decolorize",
        "Use this for a punchy photo whose grays and order of shades stay as they are.",
        "M. Grundland, N. A. Dodgson: Decolorize: Fast, Contrast Enhancing, Color to Grayscale Conversion. 2005.",
        (
            Number("effect", "Effect", "How far color may change the lightness: 0.3 is subtle, 0.5 conspicuous.",
                   0.5, 0, 1),
            Number("scale", "Feature size",
                   "The size of the features whose contrast matters. 0 takes it from the size of the picture.",
                   0, 0, 10000, 1, "px", slider_maximum=300),
            Number("noise", "Ignore extreme pixels",
                   "The share of the lightest and darkest pixels that is left out when the range of tones is "
                   "measured. The paper calls it noise.",
                   0.001, 0, 0.49, 4, slider_maximum=0.05),
        ),
    ),
    Method(
        "contrast", "Contrast Preserving",
        "Use this for the boldest contrast, when the original lightness does not matter.",
        "C. Lu, L. Xu, J. Jia: Contrast Preserving Decolorization. 2012.",
        (
            Number("sigma", "Ignore faint differences",
                   "Color differences below this count for little (1 is black against white). The paper calls it σ.",
                   0.02, 0.001, 1, 3, slider_maximum=0.2),
            Number("iterations", "Refinement", "Rounds of refinement. Fewer stay closer to an ordinary gray.",
                   15, 1, 200, 0, slider_maximum=50),
            ColorPairs("lighter", "Foreground color lighter than background color",
                       "Settle which of two colors comes out lighter."),
        ),
    ),
    Method(
        "adaptive", "Adaptive Gradient",
        "Use this for soft, natural contrast between neighboring colors.",
        "L. Neumann, M. Čadík, A. Nemcsics: An Efficient Perception-Based Adaptive Color to Gray Transformation. "
        "2007.",
        (
            Choice("formula", "Formula",
                   "How a color difference is turned into a gray difference. Quick is the paper's Lab formula, and "
                   "Fine its Coloroid one, which rests on tests with observers.", {"lab": "Quick", "coloroid": "Fine"}),
            Number("weight_a", "Red over green", "For the Quick formula: how much lighter red is than green.",
                   0.25, 0, 1),
            Number("weight_b", "Yellow over blue",
                   "For the Quick formula: how much lighter yellow is than blue.", 0.33, 0, 1),
            Number("strength", "Strength", "For the Fine formula: how much hue and saturation count.",
                   3, 0, 20, 1),
            Switch("stretch", "Stretch from black to white",
                   "Fill the whole range of grays, instead of keeping the picture's average lightness."),
        ),
        always_spatial=True,
        idle_when=(
            ("weight_a", {"formula": "coloroid"}),
            ("weight_b", {"formula": "coloroid"}),
            ("strength", {"formula": "lab"}),
        ),
    ),
)
# fmt: on
FOR_DEVICES = (WHITE_PAPER, LEVELS, DITHER)
METHODS = tuple(
    replace(
        one,
        parameters=one.parameters + one.finishing + FOR_DEVICES,
        finishing=one.finishing + FOR_DEVICES,
        idle_when=(*one.idle_when, (DITHER.name, {LEVELS.name: 0})),
    )
    for one in _METHODS
)

DEFAULT_METHOD = METHODS[0].id

METHOD = Choice("method", "Filter", "The filter to apply.", {method.id: method.label for method in METHODS})

COMPARE = Entry(
    "compare", "Compare Gray Filters", "See the picture in ordinary gray and by every filter, side by side."
)
MENU = (*(Entry(method.id, method.label, method.use_when) for method in METHODS), COMPARE)
REPEAT = Entry("repeat", "Repeat Last Gray Filter", "Apply the last filter again, with the same settings.")
EDIT = Entry("edit", "Edit Gray Layer", "Open the selected gray layer's filter again, with the settings it has.")
UPDATE = Entry("update", "Update Gray Layer", "Make the selected gray layer again, from the artwork as it is now.")
KRITA_MENU = (*MENU, REPEAT, EDIT, UPDATE)  # GIMP repeats filters by itself

PRESET = Entry("preset", "Preset", "A lens filter for black-and-white film, or settings that you have saved.")
SAVE_PRESET = Entry("save_preset", "Save Preset", "Keep these settings under a name, also for other programs.")
DELETE_PRESET = Entry("delete_preset", "Delete", "Delete this preset of your own.")
SAVE_LUT = Entry("save_lut", "Save as LUT", "Write these grays as a .cube file, to give a folder or a video this look.")
PICKS = (
    Entry("lighter_color", "Pick the lighter", "Then click in the preview on the color that must come out lighter."),
    Entry("darker_color", "Pick the darker", "Then click in the preview on the color that must come out darker."),
)

OUTPUT = Choice(
    "output",
    "Output",
    "Gray, or the picture's own colors on the new lightness, which then survive a gray printer.",
    {"gray": "Gray", "color": "Color with the new lightness"},
)

SCOPE = Choice(
    "scope",
    "Apply to",
    "Whole picture adds the gray of what the canvas shows as one layer on top. "
    "Selected layers stay layers, and a color gets the same gray in all of them.",
    {"layer": "Each layer by itself", "layers": "Selected layers", "picture": "Whole picture"},
)
DIALOG_SCOPE = replace(SCOPE, labels={scope: SCOPE.labels[scope] for scope in ("picture", "layers")})

REPLACE = Switch("replace", "Replace the layers", "Put each result in its layer's place, instead of on a new layer.")
REFIT = Switch(
    "refit",
    "Choose the grays afresh",
    "Fit the grays to the artwork as it is now. While this is off, every color keeps the gray that you approved.",
)
ALL_DOCUMENTS = Switch(
    "all_documents",
    "All open documents",
    "Give every open document a gray layer, with one mapping for all, so that a shirt has one gray throughout a book.",
)
UNDO = Entry("undo", "Undo", "Take back the last change in this dialog (Ctrl+Z)")
REDO = Entry("redo", "Redo", "Make that change again (Ctrl+Shift+Z)")

FRAMES = Choice(
    "frames",
    "Frames",
    "Which frames of the animation to convert. With all of them, a color keeps one gray from start to end.",
    {"current": "This frame", "all": "All frames"},
)

ZOOMS = (
    Entry("out", "−", "Zoom out. The mouse wheel zooms too."),
    Entry("in", "+", "Zoom in. Drag the picture to see another part."),
    Entry("fit", "Fit", "Show the whole picture"),
    Entry("actual", "100%", "Show each pixel at its own size"),
)
VIEWS = (
    Entry("result", "Result", "What the filter gives"),
    Entry("original", "Original", "The picture in color"),
    Entry("ordinary", "Desaturate", "What an ordinary Desaturate gives"),
    Entry(
        "lost",
        "Lost contrast",
        "Magenta marks edges that vanish, and outlines colors that now share a gray, even where they do not touch",
    ),
)
SPLIT = Switch("split", "Split", "Show two views side by side. Drag on the picture to move the line between them.")


FINISH = "Finish for print or screen"


def more(method: Method, has_lut: bool = True) -> str:
    """The label of what a dialog keeps one click away."""
    if not has_lut:
        return "Adjust colors and presets" if method.steering else "Presets"
    return "Adjust colors, presets and LUT" if method.steering else "Presets and LUT"


def method_for(method_id: Any, preset: Any) -> Method:
    """Returns the method of this id. Without one, the preset's method, or else Auto."""
    if method_id is None and preset:
        return method_of_preset(preset, presets.named(preset))
    return method(DEFAULT_METHOD if method_id is None else method_id)


def method_of_preset(name: str, preset: presets.Preset) -> Method:
    ids = {text.casefold(): known.id for known in METHODS for text in (known.id, known.label)}
    if preset.method not in ids:
        raise ValueError(presets.fault(name, f"there is no method “{preset.method}”"))
    return method(ids[preset.method])


def usable_presets() -> tuple[dict[str, tuple[Method, Settings]], list[str]]:
    """Returns each preset's method and settings, and why any others are left out."""
    try:
        listed, faults = presets.everything(), presets.faults()
    except ValueError as error:
        listed, faults = presets.LENS_FILTERS, [str(error)]
    found = {}
    for name, preset in listed.items():
        try:
            owner = method_of_preset(name, preset)
            found[name] = owner, owner.of_preset(name, preset.settings)
        except ValueError as error:
            faults.append(str(error))
    return found, faults


def method(method_id: Any) -> Method:
    for candidate in METHODS:
        if isinstance(method_id, str) and candidate.id == method_id:
            return candidate
    raise ValueError(f"method must be one of {', '.join(known.id for known in METHODS)}, not {method_id!r}")
