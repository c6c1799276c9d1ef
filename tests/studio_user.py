"""A user of the studio's page, for the tests that run in a browser."""

from urllib.parse import urlsplit

import pytest
from helpers import PATIENCE

expect = pytest.importorskip("playwright.sync_api").expect
expect.set_options(timeout=PATIENCE * 1000)

SOKOBAN_PACK = """; A small pack

; One
######
#@$ .#
######
Author: Ann

; Two
#######
#     #
# @$. #
#######
Author: Bo

; Three
#######
#@$  .#
#######
"""
ROOM = "Room\n20\n########\n#H B M #\n#      #\n#     D#\n########\n"


def get_port(server):
    return urlsplit(server.address).port


class User:
    def __init__(self, page):
        self.page = page

    def wait(self):
        """Wait until the page has a draft, and has done all that it was asked."""
        expect(self.page.locator("body:not([inert])")).to_be_attached()
        self.page.evaluate("editor.settle()")

    def spot(self, column, row):
        """The middle of a cell, counted from 1."""
        self.wait()
        self.page.locator("#frame").scroll_into_view_if_needed()
        script = """([x, y]) => {
          const point = new DOMPoint(x, y).matrixTransform(document.getElementById("board").getScreenCTM());
          return [point.x, point.y];
        }"""
        return self.page.evaluate(script, [48 * column - 24, 48 * row - 24])

    def paint(self, brush, first, *rest):
        self.wait()
        self.page.get_by_role("radio", name=brush, exact=True).check()
        self.page.mouse.move(*self.spot(*first))
        self.page.mouse.down()
        for cell in rest:
            self.page.mouse.move(*self.spot(*cell))
        self.page.mouse.up()

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)

    def click(self, *selectors):
        for selector in selectors:
            self.page.click(selector)

    def enter(self, selector, text):
        self.page.fill(selector, text)
        self.page.press(selector, "Enter")

    def open(self, name):
        self.enter("#name", name)
        self.wait()

    def open_text(self, text, name="pack.txt"):
        self.page.set_input_files("#file", {"name": name, "mimeType": "text/plain", "buffer": text.encode()})
        self.has("#text", text)
        self.wait()

    def start_level(self, game):
        self.page.select_option("#new", game)
        self.wait()

    def choose(self, number):
        self.page.select_option("#others", index=number - 1)
        self.wait()

    def resume(self, title):
        self.page.click("#recent")
        self.page.locator("#drafts .draft", has_text=title).first.click()
        self.wait()

    def reload(self):
        self.page.reload()
        self.wait()

    def sees(self, selector, text):
        expect(self.page.locator(selector)).to_contain_text(text)

    def has(self, selector, value):
        expect(self.page.locator(selector)).to_have_value(value)

    def download(self, folder, button="#download"):
        with self.page.expect_download() as download:
            self.page.click(button)
        download.value.save_as(path := folder / download.value.suggested_filename)
        return path
