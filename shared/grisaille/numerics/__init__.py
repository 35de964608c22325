"""Fast building blocks. The speed tricks live here, so that the methods can read like their papers."""
