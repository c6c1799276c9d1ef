from contextlib import ExitStack

import pytest
from helpers import studio


@pytest.fixture(scope="module")
def server():
    with studio() as server:
        yield server


@pytest.fixture
def visit(browser):
    """Fails the test on any error, any dialog, and any request to another address.

    With `beside`, the page is a second tab of that user. `may_fail` allows requests that get no answer,
    as the page's work in the background does once a test has stopped its own server.
    """
    from studio_user import User

    trouble = []
    with ExitStack() as stack:

        def visit(server, beside=None, may_fail=False, **device):
            def log(message):
                if not (may_fail and message.text.startswith("Failed to load resource")):
                    trouble.append(message)

            context = beside.page.context if beside else stack.enter_context(browser.new_context(**device))
            page = context.new_page()
            page.on("console", log)
            for event in ("pageerror", "dialog"):
                page.on(event, lambda what: trouble.append(what))
            own = ("http://127.0.0.1:", "blob:", "data:")
            page.on("request", lambda request: request.url.startswith(own) or trouble.append(request.url))
            page.goto(server.address)
            user = User(page)
            user.wait()
            return user

        yield visit
    assert trouble == []
