"""The manual's Python and the example notebook run."""

import re
from pathlib import Path
from typing import Any

import nbclient
import nbformat

ROOT = Path(__file__).parents[2]


def python_in(page: str) -> list[str]:
    return re.findall(r"```python\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)


def test_the_page_runs_from_top_to_bottom() -> None:
    names: dict[str, Any] = {}
    for block in python_in("docs/python.md"):
        exec(block, names)
    assert names["mine"].reviews.dropna(subset="weight").groupby("base_date").size().eq(30).all()
    assert Path("mine.html").exists()


def test_the_readme_s_example_runs() -> None:
    names: dict[str, Any] = {}
    exec("".join(python_in("README.md")), names)
    assert str(names["levels"]["date"][0].date()) == "2020-01-06"


def test_the_translation_has_the_same_code() -> None:
    assert python_in("docs/python.ja.md") == python_in("docs/python.md")


def test_the_notebook_runs_and_draws_its_charts(tmp_path: Path) -> None:
    notebook = nbformat.read(ROOT / "python/examples/frames_to_quantstats.ipynb", as_version=4)
    nbclient.NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("<svg" in it.get("data", {}).get("text/html", "") for it in outputs) >= 2
