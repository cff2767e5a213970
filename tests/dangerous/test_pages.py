import re
import shlex

import pytest

from stowline.cli.main import main
from tests.servers import ROOT


@pytest.mark.parametrize(("page", "last_says"), [("dangerous-goods", "2014"), ("describing-a-ship", "Wrote ferry.svg")])
def test_the_commands_on_the_page_run(page, last_says, tmp_path, monkeypatch, capsys):
    text = (ROOT / "docs" / f"{page}.md").read_text()
    monkeypatch.chdir(tmp_path)
    (tmp_path / "docs").symlink_to(ROOT / "docs")
    for ship in re.findall(r"```json\n(.*?)```", text, re.DOTALL):
        (tmp_path / "ferry.ship.json").write_text(ship)
    for command in re.findall(r"^stowline (.*)$", text, re.MULTILINE):
        words = shlex.split(command, comments=True)
        assert main(words + ["--time-limit", "3"] * (words[0] == "plan")) == 0
    assert last_says in capsys.readouterr().out
