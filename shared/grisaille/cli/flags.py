"""The commands and their flags. Those of the methods come from the catalog."""

from __future__ import annotations

import argparse
from collections.abc import Callable, Sequence
from importlib import import_module
from pathlib import Path
from typing import NoReturn

from .. import __version__, catalog
from ..catalog.parameters import ColorPairs, Number, Parameter, Pins, Settings, Switch
from ..disk.causes import printable
from ..disk.formats import MOST_MEGAPIXELS
from ..disk.pages import PageRanges, page_ranges


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        """Without the screenful of flags, above which nobody finds the message."""
        example = f"{self.epilog}\n" if self.epilog else ""
        self.exit(2, f"{self.prog}: {printable(message)}\n{example}See “{self.prog} --help”.\n")


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    parser = _Parser(
        "grisaille", description="Color to gray, keeping the contrast that an ordinary Desaturate throws away."
    )
    parser.add_argument("--version", action="version", version=f"grisaille {__version__}")
    _add_debug(parser)
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(name: str, summary: str, run: Callable[[argparse.Namespace], int]) -> argparse.ArgumentParser:
        made = commands.add_parser(
            name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.", allow_abbrev=False
        )
        made.set_defaults(run=run)
        _add_debug(made)
        return made

    convert = command("convert", "convert pictures, PDFs and video to gray", _late("convert"))
    convert.epilog = "For example: grisaille convert photo.jpg -o gray.jpg"
    _add_inputs(convert)
    _add_output(convert, "a file, a folder, or - for standard output", required=True)
    convert.add_argument("--format", metavar="EXTENSION", help="of the files in a folder (default: each input's own)")
    convert.add_argument("--color", action="store_true", help="keep the colors, on the new lightness")
    convert.add_argument("--black-text", action="store_true", help="make a PDF's text solid black on light grounds")
    convert.add_argument("--consistent", action="store_true", help="give a color the same gray in every input")
    convert.add_argument("--lut", type=Path, metavar="FILE", help="apply a .cube file instead of a method")
    convert.add_argument("--skip-existing", action="store_true", help="resume: leave out inputs whose output exists")
    convert.add_argument("--strip", action="store_true", help="leave out captions, camera data and the GPS position")
    convert.add_argument("--quality", type=_number(1, 100), metavar="1-100", help="of JPEG, WebP, AVIF and video")
    _add_method(convert)

    compare = command("compare", "write a sheet of a picture by every method", _late("compare"))
    compare.add_argument("input", metavar="IN", help="a picture, or - for standard input")
    _add_output(compare, "the sheet (default: NAME-compare.png)")
    _add_limit(compare)

    check = command("check", "tell which colors merge in an ordinary gray print", _late("check"))
    _add_inputs(check)
    _add_output(check, "a file or folder for the gray pictures with their losses marked")
    check.add_argument("--json", nargs="?", const="-", metavar="FILE", help="write the findings as JSON")
    check.add_argument("--min-gap", type=_number(0.5, 50, 1), metavar="L*", help="grays nearer than this merge (4.5)")
    check.add_argument(
        "--legend", action="store_true", help="also fail where series are too close to match to a legend"
    )

    explain = command("explain", "tell what Auto finds in a file, and which grays it chooses", _late("explain"))
    explain.add_argument("input", metavar="IN", help="a picture, a PDF or a video, or - for standard input")
    _add_pdf_flags(explain)
    _add_output(explain, "a picture that shows it")
    _add_limit(explain)
    _add_method(explain, only="auto")

    lut = command("lut", "write the mapping for a set of pictures as a .cube file", _late("lut"))
    _add_inputs(lut)
    _add_output(lut, "the .cube file, or - for standard output", required=True)
    lut.add_argument("--size", type=_number(2, 256), metavar="N", help="nodes on each axis (default: 65)")
    _add_method(lut)

    presets = command("presets", "list, save or delete named settings", _late("presets"))
    presets.epilog = "For example: grisaille presets --save 'dark sky' --blues -20"
    either = presets.add_mutually_exclusive_group()
    either.add_argument("--save", metavar="NAME", help="keep the method and the parameters given under this name")
    either.add_argument("--delete", metavar="NAME", help="delete a preset of your own")
    _add_method(presets)

    demo = command("demo", "write a sheet of a built-in sample by every method", _late("compare", "demo"))
    demo.add_argument("-o", "--output", metavar="OUT", help="the sheet (default: grisaille-demo.png)")

    install = command("install", "register the plug-ins with GIMP 3 and Krita", _late("setup_commands", "install"))
    add_folder_flags(install)
    install.add_argument("--made-folder", type=Path, action="append", default=[], help=argparse.SUPPRESS)
    command("uninstall", "remove what was installed", _late("setup_commands", "uninstall"))
    command(
        "doctor", "tell what is installed where, and why a filter would not show", _late("setup_commands", "doctor")
    )
    if not arguments:
        parser.print_help()
        parser.exit(2)
    return parser.parse_args(_with_switch_values(arguments))


def add_folder_flags(parser: argparse.ArgumentParser) -> None:
    def path(text: str) -> Path:
        return Path(text).expanduser().absolute()

    group = parser.add_argument_group("for an editor that is not found by itself")
    group.add_argument(
        "--gimp-dir", type=path, action="append", default=[], metavar="FOLDER", help="GIMP's folder, such as GIMP/3.0"
    )
    group.add_argument("--krita-dir", type=path, metavar="FOLDER", help="Krita's resource folder, which holds pykrita")
    group.add_argument("--kritarc", type=path, metavar="FILE", help="Krita's settings file")


def method_and_settings(options: argparse.Namespace) -> tuple[catalog.Method, Settings]:
    ids = {name.casefold(): known.id for known in catalog.METHODS for name in (known.id, known.label)}
    method = catalog.method_for(options.method and ids.get(options.method.casefold(), options.method), options.preset)
    own = {parameter.name: parameter for parameter in method.parameters}
    given = given_parameters(options)
    for name in given.keys() - own.keys():
        owners = " or ".join(f"--method {owner.id}" for owner, _ in _owners()[name])
        raise ValueError(f"--{name.replace('_', '-')} is not a parameter of {method.id}: it goes with {owners}")
    texts = {
        name: " ".join(words) if isinstance(own[name], ColorPairs | Pins) else words[-1]
        for name, words in given.items()
    }
    values = {name: own[name].parse(text) for name, text in texts.items()}
    return method, method.settings({**values, "preset": options.preset})


def given_parameters(options: argparse.Namespace) -> dict[str, list[str]]:
    return {name: getattr(options, name) for name in _owners() if getattr(options, name)}


def _late(module: str, function: str = "run") -> Callable[[argparse.Namespace], int]:
    return lambda options: getattr(import_module(f".{module}", __package__), function)(options)


def _number(minimum: float, maximum: float, decimals: int = 0) -> Callable[[str], float]:
    def number(text: str) -> float:
        try:
            return Number("it", "", "", minimum, minimum, maximum, decimals).parse(text)
        except ValueError as error:
            raise argparse.ArgumentTypeError(error) from None

    return number


def _pages(text: str) -> PageRanges:
    try:
        return page_ranges(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(error) from None


def _add_debug(parser: argparse.ArgumentParser) -> None:
    summary = "print a traceback with each failure, for a bug report"
    parser.add_argument("--debug", action="store_true", default=argparse.SUPPRESS, help=summary)


def _add_inputs(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("inputs", nargs="+", metavar="IN", help="files, folders, patterns, or - for standard input")
    parser.add_argument("-r", "--recursive", action="store_true", help="look into subfolders too")
    _add_pdf_flags(parser)
    _add_limit(parser)


def _add_pdf_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--pages", type=_pages, metavar="1,3-5", help="of a PDF; the others are left alone")
    parser.add_argument("--password", help="of a PDF; at a terminal it is asked for")


def _add_limit(parser: argparse.ArgumentParser) -> None:
    summary = f"refuse larger pictures (default: {MOST_MEGAPIXELS})"
    parser.add_argument("--max-megapixels", type=_number(0, 1e6, 2), default=MOST_MEGAPIXELS, metavar="N", help=summary)


def _add_output(parser: argparse.ArgumentParser, summary: str, required: bool = False) -> None:
    parser.add_argument("-o", "--output", metavar="OUT", required=required, help=summary)
    parser.add_argument("-f", "--force", action="store_true", help="replace an existing output, but never an input")


def _owners() -> dict[str, list[tuple[catalog.Method, Parameter]]]:
    owners: dict[str, list[tuple[catalog.Method, Parameter]]] = {}
    for method in catalog.METHODS:
        for parameter in method.parameters:
            owners.setdefault(parameter.name, []).append((method, parameter))
    return owners


def _add_method(parser: argparse.ArgumentParser, only: str | None = None) -> None:
    group = parser.add_argument_group("parameters" if only else "methods and their parameters")
    if only:
        parser.set_defaults(method=None, **dict.fromkeys(_owners()))
    else:
        uses = " ".join(f"{method.id}: {method.use_when}" for method in catalog.METHODS)
        group.add_argument("-m", "--method", metavar="ID", help=uses)
    group.add_argument("--preset", metavar="NAME", help="start from a lens filter or from settings of your own")
    for name, all_owners in _owners().items():
        if not (owners := [(method, parameter) for method, parameter in all_owners if only in (None, method.id)]):
            continue
        summary = " ".join(f"[{method.id}] {parameter.tooltip} ({_values(parameter)})" for method, parameter in owners)
        if (shared := owners[0][1]) in catalog.FOR_DEVICES:
            summary = f"[every method] {shared.tooltip} ({_values(shared)})"
        spellings = [f"--{first.flag}"] if isinstance(first := owners[0][1], Pins) else []
        group.add_argument(
            *spellings, f"--{first.dashed_name}", dest=name, action="append", metavar="VALUE", help=summary
        )


def _values(parameter: Parameter) -> str:
    if isinstance(parameter, ColorPairs):
        return "the lighter and the darker color, as ff0000,009400; can be repeated"
    if isinstance(parameter, Pins):
        return f"as '{parameter.example}'; can be repeated"
    if isinstance(parameter, Switch):
        return "on or off; the flag alone means on"
    return f"{parameter.allowed}; default {parameter.default}"


def _with_switch_values(arguments: Sequence[str]) -> list[str]:
    """Gives a bare switch its "on", and spells every parameter with dashes."""
    parameters = {f"--{owners[0][1].dashed_name}": owners[0][1] for owners in _owners().values()}
    words = []
    for word, following in zip(arguments, [*arguments[1:], ""], strict=True):
        flag, equals, value = word.partition("=")
        parameter = parameters.get(flag.replace("_", "-"))
        words.append(word if parameter is None else f"--{parameter.dashed_name}{equals}{value}")
        if isinstance(parameter, Switch) and not equals and following.lower() not in Switch.WORDS:
            words.append("on")
    return words
