"""Which tests `--quick` leaves out, and which only `--exhaustive` runs. Entries are patterns for a test's id."""

import re

SLOW = ("test_patterns",)

# The large branch still runs at every depth, and each kind of chart in every format.
EXHAUSTIVE = (
    r"pdf/test_real_files|test_on_real_files",
    r"24_megapixel_preview.*\[(.*-)?(U8-(u1-linear|LINEAR)|U16-(u2-linear|LINEAR)|F32-f4-perceptual|FLOAT-NON_LINEAR)",
    r"test_each_key_matches_its_own_series\[(\w+-(2|5|12)-(jpg|pdf)|\w+-5-png|scatter-(8|12)-(jpg|pdf)|scatter-12)",
    r"test_(a_working_afternoon|painting_on_the_gray|the_selection_follows|repeat_updates).*picture\]",
    r"test_what_was_stored_outlives_an_upgrade.*a1c1e5a",
    r"test_installed_by_pip_it_runs_in_both_editors.*git",
)

# The older Krita differs in its API and its widgets, and these reach them all.
IN_THE_OLDER_KRITA = (
    r"test_krita_scripting",
    r"test_whole_picture_shows_the_gray_of_the_canvas",
    r"test_all_frames_get_one_mapping",
    r"test_a_menu_action_previews_applies_and_undoes",
    r"test_the_docker_applies_and_undoes",
    r"test_drag_on_the_sky",
)


def _is_among(patterns, test_id):
    return any(re.search(pattern, test_id) for pattern in patterns)


def is_slow(test_id):
    return _is_among(SLOW, test_id)


def is_exhaustive(test_id):
    is_in_the_older_krita = "this_machine" in test_id.partition("[")[2]
    return _is_among(EXHAUSTIVE, test_id) or (is_in_the_older_krita and not _is_among(IN_THE_OLDER_KRITA, test_id))
