"""Which tests `--quick` leaves out, and which only `--exhaustive` runs. Entries are patterns for a test's id."""

import re
from collections import Counter

SLOW = (
    r"test_manual|test_worker|test_against_papers|test_auto_(?!steps)|megapixel",
    r"command_line/test_(patterns|formats|check|file_kinds|lut|mishaps|video|explain)",
)

# Variants of other tests, and what takes minutes. A preview's large branch still runs at every depth.
EXHAUSTIVE = (
    r"pdf/test_real_files|test_on_real_files|test_updating_a_real_comic|test_a_closed_document_gives_its_memory_back",
    r"24_megapixel_preview.*\[(.*-)?(U8-(u1-linear|LINEAR)|U16-(u2-linear|LINEAR)|F32-f4-perceptual|FLOAT-NON_LINEAR)",
    r"test_each_key_matches_its_own_series\[(?!bars-8|areas-8-jpg|pie-12-png|map-8-pdf|lines-8-(png|pdf)|scatter-5-pdf)",
    r"test_(a_working_afternoon|painting_on_the_gray).*picture\]",
    r"test_(the_selection_follows|repeat_updates).*layers\]",
    r"test_what_was_stored_outlives_an_upgrade.*a1c1e5a",
    r"test_installed_by_pip_it_runs_in_both_editors.*git|test_it_converts_a_picture_and_a_pdf\[wheel",
    r"test_series_stand_apart_on_a_12_megapixel_page|windows/test_install_script",
    r"test_the_target_holds\[real|test_at_kritas_first_start|test_the_release_trial_passes_on_both",
)

# Of these, every third case is usual.
SAMPLED = (
    r"test_a_broken_file_gives_a_result_or_one_line|test_every_frame_is_near_the_result",
    r"test_ffmpeg_and_our_own_reader|test_what_color_output_writes_passes|test_a_chart_whose_grays_are_far_apart",
    r"test_gimp_documents|test_krita_documents.py::(?!test_every_frame)",
    r"test_the_two_colors_of_contrast|test_the_foreground_color|test_a_number_may_be_typed|test_gimps_search",
    r"test_mean_distance_from_the_literal_reading|test_a_method_adds_the_librarys_gray|test_one_undo_restores_several",
)

# The older Krita differs in its API and its widgets.
IN_THE_OLDER_KRITA = (
    r"test_the_versions_under_test|test_a_method_adds|test_replace_keeps|test_on_an_animated_layer",
    r"test_whole_picture_shows_the_gray_of_the_canvas|test_a_menu_action_previews|test_the_docker_applies_and_undoes",
)


def _is_among(patterns, test_id):
    return any(re.search(pattern, test_id) for pattern in patterns)


def is_slow(test_id):
    return _is_among(SLOW, test_id)


def exhaustive_among(test_ids):
    found, seen = set(), Counter()
    for test_id in test_ids:
        function, _, case = test_id.partition("[")
        is_older = "this_machine" in case
        if (
            _is_among(EXHAUSTIVE, test_id)
            or (is_older and not _is_among(IN_THE_OLDER_KRITA, test_id))
            or (_is_among(SAMPLED, test_id) and seen[function, is_older] % 3)
        ):
            found.add(test_id)
        seen[function, is_older] += 1
    return found
