from itertools import count

import pytest

from stowline.store.store import Store
from tests.directing.port import Port


@pytest.fixture(scope="module")
def port(tmp_path_factory):
    """Gives a new voyage each time, on one store."""
    store, numbers = Store(f"sqlite:///{tmp_path_factory.mktemp('port')}/stowline.db"), count()
    store.database.migrate()
    yield lambda ship, sailing, **options: Port(store, f"V{next(numbers)}", ship, sailing, **options)
    store.database.close()
