"""The examples in the README and the manual run, and every public method has one."""

import doctest
import inspect
import json
import re
import subprocess
import sys
from pathlib import Path

import pytest
import sage.all
from sage.repl.preparse import preparse

import sage_arith_min

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "```sage" in page.read_text("utf-8")], ids=lambda p: p.name
)
def test_examples_in_page(page):
    text = "\n".join(re.findall(r"```sage\n(.*?)```", page.read_text("utf-8"), re.DOTALL))
    text = re.sub(r"^\.\.\.\.:", "...", re.sub(r"^sage:", ">>>", text, flags=re.M), flags=re.M)
    test = doctest.DocTestParser().get_doctest(text, dict(vars(sage.all)), page.name, str(page), 0)
    for example in test.examples:
        example.source = preparse(example.source) + "\n"
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    failed, attempted = doctest.DocTestRunner(optionflags=flags).run(test)
    assert attempted > 0
    assert failed == 0


def public_callables():
    for name in sage_arith_min.__all__:
        item = getattr(sage_arith_min, name)
        yield name, item
        for attribute, value in inspect.getmembers(item, inspect.isroutine):
            ours = str(getattr(value, "__module__", "")).startswith("sage_arith_min")
            if ours and not attribute.startswith("_"):
                yield f"{name}.{attribute}", value


def test_every_public_name_has_an_example():
    assert [name for name, item in public_callables() if "sage: " not in (item.__doc__ or "")] == []


def run_notebook(path):
    script = ROOT / "scripts" / "run_notebook.py"
    return subprocess.run([sys.executable, str(script), str(path)], capture_output=True, text=True)


@pytest.mark.parametrize("path", sorted((ROOT / "notebooks").glob("*.ipynb")), ids=lambda p: p.name)
@pytest.mark.slow_except("tour.ipynb")
def test_notebook_runs_in_a_sage_kernel_and_gives_its_stored_output(path):
    run = run_notebook(path)
    assert run.returncode == 0, run.stderr


@pytest.mark.slow
def test_a_stale_output_and_an_idle_assertion_are_noticed(tmp_path):
    stored = {"output_type": "execute_result", "data": {"text/plain": "5"}}
    cells = [("2 + 2", [stored]), ("for k in []:\n    assert k", []), ("assert 2^3 == 8", [])]
    cells = [{"cell_type": "code", "metadata": {}, "source": s, "outputs": o} for s, o in cells]
    (path := tmp_path / "stale.ipynb").write_text(json.dumps({"cells": cells}))
    run = run_notebook(path)
    assert run.returncode == 1
    faults = ["cell 0 gives 4, and not the stored 5", "never reached: assert k"]
    assert run.stderr.splitlines()[-2:] == faults


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text("utf-8"), flags=re.DOTALL)
    for name, anchor in re.findall(r"\]\((?!http)([\w./-]*)(?:#([^)]*))?\)", prose):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
