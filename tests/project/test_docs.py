"""The examples in the README and the manual, run as written."""

import doctest
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from outside_tools import require_tool

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


def pages_with(language):
    return pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, language)], ids=lambda p: p.name)


@pytest.fixture
def scratch(page, tmp_path, monkeypatch):
    (tmp_path / "claims.toml").write_text("".join(blocks(page, "toml")[:1]))
    shutil.copytree(ROOT / "data", tmp_path / "data")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")


@pages_with("console")
def test_commands_print_what_the_page_shows(page, scratch):
    for block in blocks(page, "console"):
        for command, expected in re.findall(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", block, re.MULTILINE):
            done = subprocess.run(command, shell=True, capture_output=True, text=True)
            flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
            assert done.returncode in (0, 1, 3) and not done.stderr, (command, done.stderr)
            assert doctest.OutputChecker().check_output(expected, done.stdout, flags), (command, done.stdout)


@pages_with("sh")
def test_commands_succeed(page, scratch):
    script = "".join(blocks(page, "sh"))
    if "coqc" in script:
        require_tool("coqc")
    done = subprocess.run(["sh", "-e"], input=script, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pages_with("python")
def test_python_examples(page, scratch):
    names = {}
    for block in blocks(page, "python"):
        if block.startswith(">>>"):
            example = doctest.DocTestParser().get_doctest(block, names, page.name, None, None)
            assert (
                not doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example, clear_globs=False).failed
            )
            names = example.globs
        else:
            exec(block, names)


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`.*?`", "", page.read_text(), flags=re.DOTALL)
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings], anchor


@pytest.mark.parametrize("example", sorted((ROOT / "data").glob("*.pop")), ids=lambda p: p.name)
def test_example_problems_are_settled(example):
    import certify

    result = (certify.prove if "\nprove " in example.read_text() else certify.bound)(example)
    assert result.status == "proved" or result.upper - result.lower < 1e-6
