from statistics import fmean

import pytest
from shapely import Polygon

from stowline.cli.main import main
from stowline.domain.reading import read, require_consistent
from stowline.domain.voyage import Voyage
from stowline.stowage.paper.generate import PER_PORT, Recipe, generate
from tests.builders import example

ROPAX, _ = example("ropax-1leg")
FLOOR = sum(Polygon(deck.outline).area for deck in ROPAX.decks)


def fullest(voyage, *, contracted_only=False):
    cargo = [each for each in voyage.cargo().values() if each.booking.contracted or not contracted_only]
    legs = range(len(voyage.calls) - 1)
    return max(sum(c.slot_area * c.booking.count for c in cargo if c.load <= leg < c.discharge) for leg in legs) / FLOOR


def test_a_seed_names_one_cargo_list():
    assert generate(ROPAX, Recipe(), 3) == generate(ROPAX, Recipe(), 3)
    assert generate(ROPAX, Recipe(), 3).bookings != generate(ROPAX, Recipe(), 4).bookings


@pytest.mark.parametrize("seed", range(5))
def test_the_fullest_leg_is_booked_to_the_demand(seed):
    voyage = generate(ROPAX, Recipe(legs=3, demand=1.5, contracted=0.3), seed)
    assert fullest(voyage) == pytest.approx(1.5, abs=0.03)
    assert 0.25 < fullest(voyage, contracted_only=True) <= 0.31
    assert all(len({b.category for b in voyage.bookings if b.load == call.id}) <= PER_PORT for call in voyage.calls)


@pytest.mark.parametrize(("categories", "mean_ceu"), [(2, 0.24), (15, 3.3), (7, 1.5)])
def test_the_number_and_mean_size_of_categories_are_as_asked(categories, mean_ceu):
    voyage = generate(ROPAX, Recipe(legs=1, categories=categories, mean_ceu=mean_ceu))
    areas = {cargo.booking.category: cargo.slot_area for cargo in voyage.cargo().values()}
    assert len(areas) == categories
    assert fmean(areas.values()) / 7.4 == pytest.approx(mean_ceu, rel=0.02)


def test_one_unit_bookings_differ_in_length_weight_and_fare():
    bookings = generate(ROPAX, Recipe(route="freight", bookings=200)).bookings
    assert [booking.count for booking in bookings] == [1] * 200
    assert min(len({getattr(b, figure) for b in bookings}) for figure in ("length", "weight", "revenue")) > 50


def test_the_command_writes_a_voyage_that_reads_back(tmp_path):
    assert main(["generate", "--legs", "12", "--fire", "--output", str(tmp_path / "v.json")]) == 0
    voyage = read(Voyage, tmp_path / "v.json")
    require_consistent(ROPAX, voyage)
    assert (len(voyage.calls), voyage.rules.fire.walkway_every, voyage.rules.fire.decks) == (13, 20, ["3"])


@pytest.mark.parametrize("words", [["--legs", "0"], ["--demand", "nan"], ["--categories", "16"], ["--bookings", "0"]])
def test_a_figure_out_of_range_is_refused_with_its_range(words, capsys):
    assert main(["generate", *words]) == 2
    assert f"{words[0][2:]} is {words[1]}; give a number from" in capsys.readouterr().err
