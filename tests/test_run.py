from tests.editors.provide import Needs


def test_a_selection_of_tests_installs_only_what_it_needs():
    assert Needs.of(["tests/engine/test_api.py", "tests/bridge/test_model.py"]) == (False, False, False)
    assert Needs.of(["tests/pdf/test_paper.py"]) == (True, False, False)
    assert Needs.of(["tests/editors/test_gimp_batch.py", "tests/windows/test_downloads.py"]) == (True, True, False)
    assert Needs.of(["tests/editors/test_krita_values.py"]) == Needs()
