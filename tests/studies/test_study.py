import csv

import pytest

from stowline.cli.main import main
from stowline.stowage.paper.costs import TimeResult, effects
from tests.builders import deck, ship


@pytest.fixture
def study(tmp_path):
    def run(name, *words):
        (tmp_path / "ship.json").write_text(ship([deck(length=21, width=3.5)]).to_json())
        folder = tmp_path / "results"
        assert main(["study", name, str(tmp_path / "ship.json"), "--work-limit", "200", "-o", str(folder), *words]) == 0
        assert (folder / f"study-{name}.png").read_bytes().startswith(b"\x89PNG")
        return list(csv.DictReader((folder / f"study-{name}.csv").read_text().splitlines()))

    return run


def test_the_fire_study_prices_each_rule_alone_and_all_together(study, capsys):
    rows = study("fire", "--samples", "1", "--legs", "1", "--walkway-every", "1", "--walkways", "fixed")
    losses = {row["rules"]: float(row["loss_percent"]) for row in rows}
    assert list(losses) == ["none", "headroom", "designated areas", "walkways, fixed", "all, fixed walkways"]
    assert float(rows[0]["revenue"]) > 0
    # No vehicle fits between walkways a metre apart.
    assert (losses["none"], losses["walkways, fixed"], losses["all, fixed walkways"]) == (0, 100, 100)
    assert "100.0%" in capsys.readouterr().out


def test_the_time_study_sets_the_whole_model_beside_the_default_method(study):
    (row,) = study("time", "--samples", "1", "--seed", "31", "--whole-limit", "60")
    assert (row["categories"], row["whole_proved"]) == ("2", "True")
    assert min(float(row[name]) for name in ("binaries", "whole_revenue", "default_revenue")) > 0


def test_effects_are_the_slopes_of_a_figure():
    causes = [(2, 1, 0.5), (9, 2, 1.0), (4, 5, 3.0), (15, 3, 2.0), (7, 1, 2.5)]
    results = [
        TimeResult(0, c, n, ceu, 0, 9000 + 10 * c + 200 * n - 1000 * ceu, 0, False, 0, 0, 0, 0) for c, n, ceu in causes
    ]
    assert effects(results, "binaries") == pytest.approx([10, 200, -1000])
    assert effects(results[:3], "binaries") is None


def test_a_study_of_no_samples_is_refused(capsys):
    assert main(["study", "fire", "--samples", "0"]) == 2
    assert "--samples is 0; give a number above 0" in capsys.readouterr().err
