"""Events that are stored only if the voyage or the ship is still as their sender read it."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from threading import Barrier

import pytest

from stowline.domain.cloudevents import read_events
from stowline.store.conditions import Changed, ship_at, voyage_at
from stowline.store.store import Store
from stowline.voyages.service import Voyages
from tests.services.running import running
from tests.services.terminal import event, registered, schedule

DESKS = 4


def test_a_post_over_a_newer_state_is_refused_and_a_repeat_is_not(tmp_path):
    with running(tmp_path, services=("voyages", "board")) as http:

        def post(*events, **condition):
            return http.post("/v1/events", json=list(events), params=condition)

        ship, first = registered(), event("voyage.scheduled", schedule())
        assert [post(each, ship_revision=0).status_code for each in (ship, ship, registered())] == [202, 202, 409]
        assert [post(first, state_version=0).json()["state_version"] for _ in range(2)] == [1, 1]
        late = event("voyage.scheduled", schedule(calls="AB", revision=2))
        refused = post(late, state_version=0)
        assert (refused.status_code, refused.json()["code"]) == (409, "changed")
        assert len(http.get("/v1/voyages/V1").json()["calls"]) == 4
        assert post(late, state_version=1).json()["state_version"] == 2
        other = event("voyage.scheduled", schedule(id="V2"))
        assert "these events name 2" in post(late, other, state_version=2).json()["detail"]
        assert post(other, ship_revision=1).status_code == 422


@pytest.mark.parametrize("thing", ["ship", "voyage"])
def test_of_desks_that_save_at_the_same_moment_one_succeeds(postgres_url, thing):
    stores = [Store(postgres_url) for _ in range(DESKS)]
    stores[0].database.migrate()
    Voyages(stores[0]).submit(read_events([registered(), event("voyage.scheduled", schedule())]))
    together = Barrier(DESKS)

    def save(desk):
        store, fields = stores[desk], {"revision": 2, "meta": {"desk": desk}}
        change = registered(**fields) if thing == "ship" else event("voyage.scheduled", schedule(**fields))
        require = ship_at(store.ships, "tiny", 1) if thing == "ship" else voyage_at("V1", 1)
        together.wait()
        with suppress(Changed):
            Voyages(store).submit(read_events([change]), require)
            return fields["meta"]

    try:
        with ThreadPoolExecutor(DESKS) as pool:
            saved = list(filter(None, pool.map(save, range(DESKS))))
        assert saved == [getattr(Voyages(stores[0]).state("V1"), thing).meta]
    finally:
        for store in stores:
            store.database.close()
