"""Builds the wheel, and two Windows downloads that each have their own Python, with their checksums."""

from __future__ import annotations

import argparse
import hashlib
import sys
import tempfile
from pathlib import Path

from grisaille import __version__
from release import CHECKOUT, CHECKSUMS, BuildError, downloads, parts


def main() -> None:
    parser = argparse.ArgumentParser("python3 -m release", description=__doc__, allow_abbrev=False)
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument("--python", type=Path, metavar="ZIP", help="python.org's Windows embeddable package (64-bit)")
    source.add_argument("--for-tests", action="store_true", help="with a third party's Python, and not for shipping")
    parser.add_argument("-o", "--output", type=Path, default=CHECKOUT / "dist", metavar="FOLDER")
    parser.add_argument("--tag", help="stop unless this is v and Grisaille's version")
    options = parser.parse_args()
    if options.tag not in (None, f"v{__version__}"):
        sys.exit(f"The tag is {options.tag}, but this is Grisaille {__version__}.")
    try:
        with tempfile.TemporaryDirectory() as scratch:
            store = parts.Store(Path(scratch))
            python = store.python_for_tests() if options.for_tests else parts.embeddable(options.python)
            built = downloads.both(store, python, options.for_tests)
            built[store.own_wheel.name] = store.own_wheel.read_bytes()
    except BuildError as error:
        sys.exit(str(error))
    built[CHECKSUMS] = "".join(f"{hashlib.sha256(data).hexdigest()}  {name}\n" for name, data in built.items()).encode()
    for name, content in built.items():
        downloads.write(options.output / name, content)
        print(f"{options.output / name}: {len(content) / 1e6:.0f} MB{', not for shipping' * options.for_tests}")


if __name__ == "__main__":
    main()
