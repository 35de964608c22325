"""File extensions. Standard library only, so that the command line can plan its work before loading anything."""

IMAGE_FORMATS = {
    ".png": "PNG", ".apng": "PNG", ".jpg": "JPEG", ".jpeg": "JPEG", ".jpe": "JPEG", ".jfif": "JPEG", ".tif": "TIFF",
    ".tiff": "TIFF", ".webp": "WEBP", ".avif": "AVIF", ".bmp": "BMP", ".gif": "GIF",
}  # fmt: skip
READ_ONLY_IMAGES = (".ppm", ".pgm", ".pnm", ".jp2", ".psd", ".qoi", ".tga")
VIDEO_FORMATS = {".mp4": "mp4", ".m4v": "mp4", ".mov": "mov", ".mkv": "matroska", ".webm": "webm", ".avi": "avi"}
READ_ONLY_VIDEOS = (".mpg", ".mpeg", ".mts", ".m2ts", ".wmv", ".flv", ".ogv")
VIDEOS = (*VIDEO_FORMATS, *READ_ONLY_VIDEOS)
