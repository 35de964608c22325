import pytest

pytest.register_assert_rewrite("tests.editors.gray_layer_work", "tests.editors.artists")
