import re

import pytest

from tests.builders import EXAMPLES
from tests.servers import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def anchors(page):
    headings = re.findall(r"^#+ (.*)$", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for link in re.findall(r"\]\((?!http)([^)]+)\)", page.read_text()):
        file, _, anchor = link.partition("#")
        target = page.parent / file if file else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


def test_each_promise_names_a_real_test():
    named = re.findall(r"`(\w+/test_\w+\.py)` `-k (\w+)`", (ROOT / "docs" / "promises.md").read_text())
    assert len(named) > 10
    for file, words in named:
        assert re.search(rf"def test_\w*{words}", (ROOT / "tests" / file).read_text()), (file, words)


def test_the_python_example_runs(monkeypatch, capsys):
    (code,) = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "planning.md").read_text(), re.DOTALL)
    monkeypatch.chdir(EXAMPLES)
    exec(code, {})
    verdict, _, calls = capsys.readouterr().out.splitlines()
    assert re.fullmatch(r"\w+ [\d.]+ \[\]", verdict)
    assert calls.startswith("['GRPIR', ")
