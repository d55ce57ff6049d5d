"""Every example in the source, the manual, the README and the notebook is executed."""

import json
import os
import re
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
SAGE = os.environ.get("SAGE") or str(Path(sys.executable).with_name("sage"))
# Recent Sage has no `sage -t`, and Sage 9.5 no module to run.
DOCTEST = [sys.executable, "-m", "sage.doctest"] if find_spec("sage.doctest.__main__") else [SAGE, "-t"]
PROMPT = re.compile(r"^\s*sage: ", re.MULTILINE)


def run_doctests(paths):
    """Sage skips some examples silently and exits with 0, so the examples that it ran are counted."""
    paths = [path for path in paths if PROMPT.search(path.read_text())]
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join([str(ROOT), os.environ.get("PYTHONPATH", "")])}
    run = subprocess.run([*DOCTEST, "--force-lib", *paths], capture_output=True, text=True, env=environment)
    assert "All tests passed" in run.stdout, run.stdout + run.stderr
    ran = sum(map(int, re.findall(r"\[(\d+) tests?,", run.stdout)))
    assert ran >= sum(len(PROMPT.findall(path.read_text())) for path in paths) > 0


def hidden_answers(text):
    """Return the lines of output with an ellipsis; the frames of a traceback may be left out."""
    found, in_output, previous = [], False, ""
    for line in map(str.strip, text.splitlines()):
        in_output = line.startswith("sage: ") or (in_output and line not in ("", '"""', "```"))
        is_output = in_output and not line.startswith(("sage: ", "....:"))
        if is_output and "..." in line and not (line == "..." and previous.startswith("Traceback")):
            found.append(line)
        previous = line
    return found


def test_no_example_hides_its_answer():
    assert hidden_answers("sage: f(x)\n1 + g(...)\n\nsage: h(x)\nTraceback:\n...\nError: ...") == [
        "1 + g(...)",
        "Error: ...",
    ]
    paths = [*(ROOT / "sage_hyperct").rglob("*.py"), *(ROOT / "doc").glob("*.rst"), ROOT / "README.md"]
    assert not {str(path.relative_to(ROOT)): lines for path in paths if (lines := hidden_answers(path.read_text()))}


def test_the_source():
    run_doctests(sorted((ROOT / "sage_hyperct").rglob("*.py")))


def test_the_manual():
    run_doctests(sorted((ROOT / "doc").glob("*.rst")))


def test_the_readme(tmp_path):
    (example,) = re.findall(r"```python\n(.*?)```", (ROOT / "README.md").read_text(), re.DOTALL)
    page = tmp_path / "readme.rst"
    page.write_text("::\n\n" + "".join(f"    {line}\n" for line in example.splitlines()))
    run_doctests([page])


def test_the_notebook_can_be_read_without_running_it():
    cells = json.loads((ROOT / "doc" / "papers.ipynb").read_text())["cells"]
    imports, *examples = (cell for cell in cells if cell["cell_type"] == "code")
    assert not imports["outputs"] and all(cell["outputs"] for cell in examples)
    assert not any(output["output_type"] == "error" for cell in examples for output in cell["outputs"])


@pytest.mark.skipif("SAGE" in os.environ, reason="an existing Sage need not have a Jupyter kernel")
def test_the_notebook(tmp_path):
    """The client runs in its own process, because it replaces Sage's signal handlers."""
    path = shutil.copy(ROOT / "doc" / "papers.ipynb", tmp_path)
    tools = Path(sys.executable).parent
    environment = {**os.environ, "PATH": os.pathsep.join([str(tools), os.environ["PATH"]])}
    subprocess.run(
        [tools / "jupyter-execute", "--inplace", "--kernel_name=sagemath", path], check=True, env=environment
    )
    outputs = [output for cell in json.loads(Path(path).read_text())["cells"] for output in cell.get("outputs", [])]
    assert sum("text/latex" in output.get("data", {}) for output in outputs) >= 5
    assert any("checking exactly" in "".join(output.get("text", "")) for output in outputs)
