"""Image and video files. Whatever is read comes out as upright sRGB."""
