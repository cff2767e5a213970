from itertools import count

import pytest

from stowline.store.store import Store
from tests.services.running import running
from tests.services.terminal import Terminal, registered


@pytest.fixture
def database_url(tmp_path):
    return f"sqlite:///{tmp_path}/stowline.db"


@pytest.fixture
def store(database_url):
    store = Store(database_url)
    store.database.migrate()
    yield store
    store.database.close()


@pytest.fixture
def terminal(store):
    """The tiny ship is registered. Her two panels go to 2 m or 3 m."""
    terminal = Terminal(store)
    terminal.post(registered())
    return terminal


@pytest.fixture(scope="module")
def terminals(tmp_path_factory):
    """Gives a terminal with a new voyage each time."""
    store, numbers = Store(f"sqlite:///{tmp_path_factory.mktemp('streams')}/stowline.db"), count()
    store.database.migrate()
    Terminal(store).post(registered())
    yield lambda: Terminal(store, f"V{next(numbers)}")
    store.database.close()


@pytest.fixture
def http(terminal, tmp_path):
    """A board on that terminal's store, with no planner behind it."""
    with running(tmp_path, services=("board",)) as client:
        yield client
