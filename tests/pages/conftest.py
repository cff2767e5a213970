"""A real `stowline serve`, and a real browser to look at it with."""

import itertools

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.pages.driving import BUDGETS, CHROMIUM_FLAGS, DESKTOP, PATIENCE, Board, BoardPage
from tests.servers import require

_numbers = itertools.count(1)


@pytest.fixture(scope="session")
def board(tmp_path_factory):
    server = Board(tmp_path_factory.mktemp("board"), **BUDGETS).up()
    yield server
    server.stop()


@pytest.fixture
def name():
    """A voyage id that no other test uses, with characters that an address must escape."""
    return f"V/{next(_numbers)} #ø"


@pytest.fixture(scope="module")
def browser():
    # Playwright holds an event loop while it runs, so it must not outlive this module's tests.
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=require("chromium"), args=CHROMIUM_FLAGS)
        expect.set_options(timeout=PATIENCE)
        yield chromium
        chromium.close()


@pytest.fixture
def visit(browser):
    """Opens a page. A script error, a dialog or a request to another host fails the test."""
    pages = []

    def open_page(server, voyage=None, query=None, **device):
        pages.append(BoardPage(browser.new_page(**{"viewport": DESKTOP} | device), server, voyage, **query or {}))
        return pages[-1]

    yield open_page
    for opened in pages:
        opened.page.close()
        assert opened.faults == []
