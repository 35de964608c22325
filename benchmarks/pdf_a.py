"""Whether PDF/A files stay valid, by veraPDF: python -m benchmarks.pdf_a FILE..."""

from __future__ import annotations

import argparse
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import grisaille
from benchmarks.common import print_table


def is_valid(path: Path) -> bool:
    return subprocess.run(["verapdf", "--format", "text", path], capture_output=True).stdout.startswith(b"PASS")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", type=Path, nargs="+")
    files, rows = parser.parse_args().files, []
    if shutil.which("verapdf") is None:
        sys.exit("This needs verapdf, which conda-forge has.")
    with tempfile.TemporaryDirectory() as folder:
        for path in files:
            results = Path(folder, "gray.pdf"), Path(folder, "color.pdf")
            for result, color in zip(results, (False, True), strict=True):
                grisaille.convert_file(path, result, color=color, force=True)
            rows.append([path.name, *("valid" if is_valid(one) else "invalid" for one in (path, *results))])
    print_table(["file", "original", "gray", "with --color"], rows)
    sys.exit(any(row[1] == "valid" and "invalid" in row for row in rows))


if __name__ == "__main__":
    main()
