"""Fixtures for every test. A server starts when a test first needs it, and each test gets its own corner of it."""

import os

import pytest
from hypothesis import HealthCheck, settings

from stowline.kafka.settings import KafkaSettings
from tests.servers import Broker, Pooler, Postgres

# The same examples in every run. HYPOTHESIS_PROFILE=explore looks for new ones.
settings.register_profile("explore", deadline=None, suppress_health_check=[HealthCheck.too_slow], max_examples=500)
settings.register_profile("seeded", settings.get_profile("explore"), derandomize=True, database=None, max_examples=50)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "seeded"))

LONGEST = ("test_install", "test_commands", "test_streams", "test_browser", "test_looser_rules", "test_replanning")


def pytest_configure():
    # A developer's own settings must not lead a test to their broker or database.
    for name in [name for name in os.environ if name.startswith("STOWLINE_")]:
        del os.environ[name]


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Tests that need the broker mostly wait, so they share one worker and one broker while the other computes."""
    for item in items:
        group = "broker" if "_broker" in item.fixturenames else f"{item.path.parent.name}.{item.path.stem}"
        item.add_marker(pytest.mark.xdist_group(group))
    # The longest come first, so that neither worker is left with a long one at the end.
    items.sort(key=lambda item: ("_broker" not in item.fixturenames, item.path.stem not in LONGEST))


@pytest.fixture(scope="session")
def _broker(tmp_path_factory):
    server = Broker(tmp_path_factory.mktemp("kafka"))
    yield server
    server.stop()


@pytest.fixture(scope="session")
def _postgres():
    server = Postgres()
    yield server
    server.remove()


@pytest.fixture
def broker(_broker):
    """Running, even if the test before left it stopped."""
    return _broker.up()


@pytest.fixture
def postgres(_postgres):
    return _postgres.up()


@pytest.fixture
def postgres_url(postgres):
    return postgres.fresh_database()


@pytest.fixture
def pooler(postgres):
    server = Pooler(postgres)
    yield server.up()
    server.stop()


@pytest.fixture
def kafka_env(broker):
    return {"STOWLINE_KAFKA": broker.address, **broker.fresh_environment()}


@pytest.fixture
def kafka_settings(broker, kafka_env):
    return KafkaSettings.from_env(broker.address, kafka_env)


@pytest.fixture
def anyio_backend():
    """Lets a test marked `anyio` be a coroutine."""
    return "asyncio"
