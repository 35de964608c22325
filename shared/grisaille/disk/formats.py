"""File extensions. The plug-ins use them too."""

IMAGE_FORMATS = {
    ".png": "PNG", ".apng": "PNG", ".jpg": "JPEG", ".jpeg": "JPEG", ".jpe": "JPEG", ".jfif": "JPEG", ".tif": "TIFF",
    ".tiff": "TIFF", ".webp": "WEBP", ".avif": "AVIF", ".bmp": "BMP", ".gif": "GIF",
}  # fmt: skip
WRITABLE_IMAGES = {**IMAGE_FORMATS, ".pbm": "PBM"}  # that one only when it is asked for
READ_ONLY_PHOTOS = (".heic", ".heif", ".hif", ".mpo")  # already compressed with loss, so JPEG suits their gray
READ_ONLY_IMAGES = (
    *READ_ONLY_PHOTOS, ".jxl", ".jp2", ".j2k", ".j2c", ".jpf", ".jpx", ".psd", ".psb", ".kra", ".ora",
    ".ppm", ".pgm", ".pbm", ".pnm", ".qoi", ".tga", ".ico",
)  # fmt: skip
VIDEO_FORMATS = {".mp4": "mp4", ".m4v": "mp4", ".mov": "mov", ".mkv": "matroska", ".webm": "webm", ".avi": "avi"}
READ_ONLY_VIDEOS = (
    ".mpg",
    ".mpeg",
    ".mts",
    ".m2ts",
    ".ts",
    ".vob",
    ".wmv",
    ".flv",
    ".ogv",
    ".3gp",
    ".3g2",
    ".mxf",
    ".dv",
)
VIDEOS = (*VIDEO_FORMATS, *READ_ONLY_VIDEOS)
PDF = ".pdf"
MOST_MEGAPIXELS = 300
MOST_FRAMES = 50_000  # or pages, in one picture file or PDF
# The libraries that Grisaille works without, by module: each one's package, and what is lost with it.
CODECS = {
    "imagecodecs": ("imagecodecs", "JPEG XL, JPEG 2000, most TIFF files, 16-bit PNG and color profiles"),
    "tifffile": ("tifffile", "TIFF"),
    "pillow_jxl": ("pillow-jxl-plugin", "JPEG XL"),
    "psd_tools": ("psd-tools", "Photoshop files"),
    "pillow_heif": ("pillow-heif", "HEIC photos"),
    "pikepdf": ("pikepdf", "PDFs"),
    "pypdfium2": ("pypdfium2", "PDFs"),
    "av": ("av", "video"),
}

RAW = (
    ".3fr", ".arw", ".cr2", ".cr3", ".crw", ".dcr", ".dng", ".erf", ".gpr", ".iiq", ".k25", ".kdc", ".mef", ".mos",
    ".mrw", ".nef", ".nrw", ".orf", ".pef", ".raf", ".raw", ".rw2", ".rwl", ".sr2", ".srf", ".srw", ".x3f",
)  # fmt: skip
RAW_REFUSAL = "it is a camera raw file: develop it first, as with darktable or RawTherapee, and convert the result"
# Pictures that Grisaille cannot read, by what they are.
UNREADABLE = {
    ".xcf": "a GIMP file", ".svg": "an SVG drawing", ".svgz": "an SVG drawing", ".eps": "an EPS drawing",
    ".ps": "a PostScript file", ".ai": "an Illustrator file", ".emf": "an EMF drawing", ".wmf": "a WMF drawing",
    ".cdr": "a CorelDRAW file", ".exr": "an OpenEXR picture", ".hdr": "a Radiance HDR picture", ".dds": "a DDS texture",
    ".pcx": "a PCX picture", ".pam": "a PAM picture", ".pfm": "a PFM picture", ".jxr": "a JPEG XR picture",
    ".wdp": "a JPEG XR picture", ".icns": "an Apple icon", ".xpm": "an XPM picture", ".djvu": "a DjVu document",
    ".clip": "a Clip Studio file", ".procreate": "a Procreate file", ".afphoto": "an Affinity file",
    ".afdesign": "an Affinity file", ".pdn": "a Paint.NET file", ".sai": "a SAI file", ".sai2": "a SAI file",
    ".krz": "a Krita archive", ".ase": "an Aseprite file", ".aseprite": "an Aseprite file", ".dcm": "a DICOM picture",
    ".fits": "a FITS picture", ".cbz": "a comic archive", ".cbr": "a comic archive",
}  # fmt: skip
