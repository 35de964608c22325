"""Builds and tries what a release offers. Standard library and pip only."""

import sys
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(CHECKOUT / "shared"))

CHECKSUMS = "SHA256SUMS"
Tree = dict[str, bytes]  # the content of each file


class BuildError(Exception):
    """With the cause and what to do."""
