"""The manual's commands and snippets run, and its tables and links are current. The editors' are run with them."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from PIL import Image

from grisaille import catalog
from grisaille.setup import sample
from tests import docs, pictures
from tests.conftest import require_programs
from tests.pdf import building

PAGES = [*sorted(docs.CHECKOUT.glob("*.md")), *sorted(docs.CHECKOUT.glob("docs/*.md"))]


@pytest.fixture
def folder(tmp_path):
    Image.fromarray(pictures.photo(size=(200, 200))).save(tmp_path / "photo.jpg")
    Image.fromarray(sample.draw()).save(tmp_path / "chart.png")
    building.document(*[building.bars(building.equally_light())[0]] * 5).save(tmp_path / "thesis.pdf")
    (tmp_path / "pages").mkdir()
    for number in range(2):
        Image.fromarray(pictures.colorful(seed=number)).save(tmp_path / f"pages/{number}.png")
    return tmp_path


def test_the_command_lines(folder):
    require_programs("ffmpeg")
    subprocess.run(
        ["ffmpeg", "-v", "error", "-f", "lavfi", "-i", "testsrc=duration=1", "clip.mp4"], cwd=folder, check=True
    )
    variables = {**os.environ, "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    variables["XDG_CONFIG_HOME"] = variables["APPDATA"] = variables["HOME"] = str(folder)  # for presets
    script = "".join(
        block
        for page in ("command-line", "steering", "patterns", "finishing", "pdf")
        for block in docs.blocks(f"docs/{page}.md", "sh")
    )
    done = subprocess.run(
        ["sh", "-ec", script], cwd=folder, env=variables, stdin=subprocess.DEVNULL, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    assert "mend the chart" in done.stdout
    assert all((folder / output).exists() for output in re.findall(r"-o (\w\S*)", script))


def test_the_python_snippet(folder):
    subprocess.run([sys.executable, "-c", *docs.blocks("docs/python.md", "python")], cwd=folder, check=True)
    assert Image.open(folder / "chart-gray.png").mode == "L"


def test_the_parameter_tables_match_the_catalog():
    page = docs.METHODS_PAGE.read_text(encoding="utf-8")
    assert page == docs.with_current_parameters(page), "run: python -m tests.docs"
    assert all(f"<!-- {method.id} -->" in page for method in catalog.METHODS)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    targets = re.findall(r"\]\(([^)]+)\)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target.partition("#")[0]).exists()] == []
