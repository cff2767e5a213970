from contextlib import ExitStack

import pytest

from tests.production.terminal import Terminal


@pytest.fixture
def terminal(tmp_path, broker, postgres):
    with Terminal(tmp_path, broker, postgres) as terminal:
        yield terminal


@pytest.fixture(scope="module")
def lasting_terminal(tmp_path_factory, _broker, _postgres):
    """Makes a terminal that a module's tests share, since processes take seconds to start."""
    with ExitStack() as stack:
        folder = tmp_path_factory.mktemp("terminal")
        yield lambda **settings: stack.enter_context(Terminal(folder, _broker.up(), _postgres.up(), **settings))
