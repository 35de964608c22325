"""The native libraries that wheels bundle, with the license and the source of each."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from release import BuildError, Tree

LISTING = "Native libraries.txt"
_TEXTS = Path(__file__).with_name("licenses")
_HEAD = """The native libraries in this download, each with its license, the file here that holds its terms, and its source.

They come unchanged from the packages whose folders lie beside this file. The scripts that built FFmpeg and the
libraries around it, with the exact version of each, are at https://github.com/PyAV-Org/pyav-ffmpeg.

For at least three years after you got this download, anyone may ask for the complete source code of its GPL and LGPL
parts, and get it at no more than the cost of sending it. Ask on the issue tracker of the repository whose release
this download is.
"""


class Library(NamedTuple):
    name: str
    pattern: str  # of its files' names, and of FFmpeg's switch for it
    license: str
    text: str  # how the path of its terms ends, among the wheels' licenses or those beside this module
    source: str


# fmt: off
LIBRARIES = (
    Library("FFmpeg", "av(codec|device|filter|format|util)|sw(resample|scale)", "GPL-3.0-or-later, as it is linked with x264 and x265", "GPL-3.0.txt", "https://ffmpeg.org/download.html"),
    Library("x264", "x264", "GPL-2.0-or-later", "GPL-2.txt", "https://code.videolan.org/videolan/x264"),
    Library("x265", "x265", "GPL-2.0-or-later", "GPL-2.txt", "https://github.com/Multicorewareinc/x265"),
    Library("LAME", "mp3lame", "LGPL-2.0-or-later", "LGPL-2.1.txt", "https://lame.sourceforge.io"),
    Library("FriBidi", "fribidi", "LGPL-2.1-or-later", "LGPL-2.1.txt", "https://github.com/fribidi/fribidi"),
    Library("libiconv", "iconv", "LGPL-2.1-or-later", "LGPL-2.1.txt", "https://www.gnu.org/software/libiconv"),
    Library("libheif", "heif", "LGPL-3.0-or-later", "LGPL-3.txt", "https://github.com/strukturag/libheif"),
    Library("libde265", "de265", "LGPL-3.0-or-later", "LGPL-3.txt", "https://github.com/strukturag/libde265"),
    Library("GCC's runtime", r"gcc_s_seh|stdc\+\+", "GPL-3.0 with the runtime exception", "GCC-exception-3.1.txt", "https://gcc.gnu.org"),
    Library("winpthreads", "winpthread", "MIT and BSD-3-Clause", "winpthreads.txt", "https://www.mingw-w64.org"),
    Library("libass", "ass", "ISC", "libass.txt", "https://github.com/libass/libass"),
    Library("dav1d", "dav1d", "BSD-2-Clause", "LICENSE-dav1d", "https://code.videolan.org/videolan/dav1d"),
    Library("SVT-AV1", "svtav1(enc)?", "BSD-3-Clause-Clear", "LICENSE-svt-av1", "https://gitlab.com/AOMediaCodec/SVT-AV1"),
    Library("libvpx", "vpx", "BSD-3-Clause", "libvpx.txt", "https://chromium.googlesource.com/webm/libvpx"),
    Library("libwebp", "webp(mux)?|sharpyuv", "BSD-3-Clause", "LICENSE-libwebp", "https://chromium.googlesource.com/webm/libwebp"),
    Library("Opus", "opus", "BSD-3-Clause", "opus.txt", "https://opus-codec.org"),
    Library("VMAF", "vmaf", "BSD-2-Clause-Patent", "vmaf.txt", "https://github.com/Netflix/vmaf"),
    Library("libvpl", "vpl", "MIT", "libvpl.txt", "https://github.com/intel/libvpl"),
    Library("FreeType", "freetype", "FTL", "freetype.txt", "https://freetype.org"),
    Library("HarfBuzz", "harfbuzz", "MIT", "harfbuzz.txt", "https://github.com/harfbuzz/harfbuzz"),
    Library("libunibreak", "unibreak", "Zlib", "libunibreak.txt", "https://github.com/adah1972/libunibreak"),
    Library("zlib", "z", "Zlib", "LICENSE-zlib", "https://zlib.net"),
    Library("Brotli", "brotli(common|dec|enc)", "MIT", "LICENSE-brotli", "https://github.com/google/brotli"),
    Library("Highway", "hwy", "Apache-2.0", "LICENSE-highway", "https://github.com/google/highway"),
    Library("libjxl", "jxl(_cms|_threads)?", "BSD-3-Clause", "LICENSE-libjxl", "https://github.com/libjxl/libjxl"),
    Library("Little CMS", "lcms2", "MIT", "LICENSE-lcms2", "https://www.littlecms.com"),
    Library("qpdf", r"qpdf\d*", "Apache-2.0", "qpdf.txt", "https://github.com/qpdf/qpdf"),
    Library("PDFium", "pdfium", "BSD-3-Clause", "pdfium.txt", "https://pdfium.googlesource.com/pdfium"),
    Library("OpenBLAS, with LAPACK and GCC's Fortran runtime", "scipy_openblas(64_)?", "BSD-3-Clause, and GPL-3.0 with the runtime exception", "numpy-[^/]*/LICENSE.txt", "https://github.com/MacPython/openblas-libs"),
    Library("Microsoft's C++ runtime", "msvcp140", "Microsoft's terms for redistributable code", "Python/LICENSE.txt", "not published"),
)
# fmt: on


def covered(wheels: list[Tree], licenses: Tree) -> Tree:
    """Returns the licenses with a list of the native libraries, and with the terms that their wheels leave out.

    Raises if a library is not known here, or if its terms are missing.
    """
    available, found = {**{path.name: path.read_bytes() for path in _TEXTS.iterdir()}, **licenses}, dict(licenses)
    entries = {}
    for name in sorted({name for wheel in wheels for name in _bundled(wheel)}):
        library = next((one for one in LIBRARIES if re.fullmatch(one.pattern, name)), None)
        path = library and next(
            (one for one in available if re.search(f"(^|/){library.text}$", one) and available[one]), None
        )
        if library is None or path is None:
            raise BuildError(f"The native library {name} is not covered by a license: add it to release/native.py.")
        found[path] = available[path]
        entries[library.name] = f"\n{library.name}\n    {library.license}\n    {path}\n    {library.source}\n"
    return {**found, LISTING: (_HEAD + "".join(entries.values())).replace("\n", "\r\n").encode()}


def _bundled(wheel: Tree) -> Iterator[str]:
    """Yields the names of a wheel's libraries, and of those that are built into its FFmpeg."""
    for path, data in wheel.items():
        if found := re.fullmatch(r"(?:.*/)?(?:lib)?([^/]+?)(?:-[0-9a-f]+)*\.dll", path.lower()):
            yield found[1]
            if found[1] == "avutil":
                yield from (name.decode() for name in re.findall(rb"--enable-lib([\w-]+)", data))
