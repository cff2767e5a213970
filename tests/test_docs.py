import re
import shlex

import pytest

from stowline import check, plan
from stowline.cli.main import main
from stowline.stowage.checker.weight_rules import loads
from stowline.stowage.rules import limits
from tests.builders import EXAMPLES, booking, ship, voyage
from tests.planning.support import carried, planned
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


QUICKER = {"plan": ["--work-limit", "100"], "study": ["--samples", "1", "--work-limit", "50"]}


@pytest.mark.parametrize("page", ["README.md", "docs/planning.md", "docs/studies.md"])
def test_the_commands_on_files_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for example in EXAMPLES.glob("ropax*.json"):
        (tmp_path / example.name).symlink_to(example)
    lines = re.findall(r"^stowline (.*)$", (ROOT / page).read_text(), re.MULTILINE)
    assert len(lines) >= 3
    for line in lines:
        words = shlex.split(line.replace("/tmp/", ""))
        quicker = QUICKER.get(words[0], []) + ["--whole-limit", "0.1"] * ("time" in words)
        # So few steps may leave a contract ashore.
        assert main(words + quicker) in ((0, 3) if words[0] == "plan" else (0,)), line


def test_a_rule_added_as_the_architecture_page_says_binds_the_solver_and_the_checker(monkeypatch):
    sailing = voyage(booking("cars", count=18))
    before = plan(ship(), sailing, work_limit=300)
    snippets = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "architecture.md").read_text(), re.DOTALL)
    for module, code in zip((limits, loads), snippets, strict=True):
        names = dict(vars(module))
        exec(code, names)
        monkeypatch.setattr(module, "RULES", (*module.RULES, names["centre_aft"]))
    assert [fault.code for fault in check(ship(), sailing, before)] == ["centre"]
    # Four rows of three have their centre at x = 10. Two more at 22.5 bring it to 11.8, and a third to 12.5.
    assert carried(planned(ship(), sailing, 5000)) == {"cars": 14}
