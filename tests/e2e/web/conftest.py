"""Fixtures that show a daemon's web page in a real Chromium."""

import pytest


@pytest.fixture
def open_page(chromium, start):
    """open_page(machine) gives a Page, and so does open_page(url).

    The test fails if the page has thrown an exception or broken its Content-Security-Policy. This
    depends on `start` so that the page closes before its daemon ends.
    """
    from web_page import Page

    pages = []

    def open_in_chromium(target):
        url = target if isinstance(target, str) else target.call("server.web")["web_url"]
        pages.append(Page(chromium, url))
        return pages[-1]

    chromium.get_log("browser")
    yield open_in_chromium
    errors = pages[-1].errors() if pages else []
    if pages and chromium.current_url.startswith("http"):
        pages[-1].js("localStorage.clear()")
    chromium.get("about:blank")
    assert errors == []
