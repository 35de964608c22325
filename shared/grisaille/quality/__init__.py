"""Judging a gray picture: scores, lost contrast, and the comparison sheet."""
