"""The studio's main flows in Firefox. Playwright cannot drive Debian's build, so these use Marionette."""

import shutil
import socket

import pytest
from helpers import CORRIDOR, cli, eventually, records, studio
from studio_user import ROOM, SOKOBAN_PACK

pytestmark = pytest.mark.slow
marionette = pytest.importorskip("marionette_driver.marionette")
Keys = pytest.importorskip("marionette_driver.keys").Keys

# Marionette's scripts cannot see the page's constants, but a script that is added to the page can.
SETTLE_SCRIPT = """
window.onSettled = arguments[0];
const [{ nonce }, textContent] = [document.querySelector("script[nonce]"), "editor.settle().then(onSettled)"];
document.body.append(Object.assign(document.createElement("script"), { nonce, textContent }));
"""


class FirefoxUser:
    def __init__(self, driver):
        self.driver = driver

    def run(self, script, *arguments):
        return self.driver.execute_script(script, arguments, sandbox=None)

    def find(self, selector):
        return self.driver.find_element("css selector", selector)

    def wait(self):
        assert eventually(lambda: self.run("return !document.body.inert"))
        self.driver.execute_async_script(SETTLE_SCRIPT, sandbox=None)

    def visit(self, server):
        self.driver.navigate(server.address)
        self.wait()

    def click(self, *selectors):
        for selector in selectors:
            self.find(selector).click()
            self.wait()

    def press(self, *keys):
        self.driver.actions.sequence("key", "keyboard").send_keys(keys).perform()

    def press_with_control(self, key):
        keyboard = self.driver.actions.sequence("key", "keyboard")
        keyboard.key_down(Keys.CONTROL).send_keys(key).key_up(Keys.CONTROL).perform()

    def type(self, selector, *keys):
        self.run("document.querySelector(arguments[0]).focus()", selector)
        self.press_with_control("a")
        self.press(*"".join(keys))

    def paint(self, brush, *cells):
        self.click(f"#brushes [value='{brush}']")
        mouse = self.driver.actions.sequence("pointer", "mouse", {"pointerType": "mouse"})
        matrix = "document.getElementById('board').getScreenCTM()"
        script = f"return new DOMPoint(...arguments).matrixTransform({matrix}).toJSON()"
        for number, (column, row) in enumerate(cells):
            point = self.run(script, 48 * column - 24, 48 * row - 24)
            mouse.pointer_move(round(point["x"]), round(point["y"]))
            if number == 0:
                mouse.pointer_down()
        mouse.pointer_up().perform()

    def open_file(self, path):
        self.find("#file").send_keys(str(path))
        self.has("#text", path.read_text())
        self.wait()

    def sees(self, selector, text):
        assert eventually(lambda: text in self.find(selector).get_property("textContent"))

    def has(self, selector, value):
        eventually(lambda: self.find(selector).get_property("value") == value)
        assert self.find(selector).get_property("value") == value


@pytest.fixture
def user(tmp_path):
    firefox = (
        shutil.which("firefox-esr") or shutil.which("firefox") or pytest.skip("firefox is not installed")
    )
    with socket.create_server(("127.0.0.1", 0)) as free:
        _, port = free.getsockname()
    preferences = {
        "network.dns.disabled": True,  # Firefox must reach no host but the test's own server
        "browser.download.folderList": 2,
        "browser.download.dir": str(tmp_path / "downloads"),
        "browser.download.alwaysOpenPanel": False,
    }
    log = str(tmp_path / "firefox.log")
    driver = marionette.Marionette(bin=firefox, port=port, headless=True, prefs=preferences, gecko_log=log)
    try:
        driver.start_session({"strictFileInteractability": False})
        driver.set_window_rect(width=1300, height=900)
        yield FirefoxUser(driver)
    finally:
        driver.cleanup()


def test_a_pack_is_edited_played_reloaded_and_downloaded(user, server, write, tmp_path):
    user.visit(server)
    user.sees("#outcome", "Solvable")
    user.open_file(write(SOKOBAN_PACK, "pack.xsb"))
    user.click("#levels li:nth-child(2)")
    user.paint("player", (3, 3), (5, 3), (2, 3))
    user.type("#title", "Second")
    edited = SOKOBAN_PACK.replace("# @$. #", "#@ $. #").replace("Two", "Second")
    user.has("#text", edited)
    user.type("#width", "4", Keys.ENTER)
    user.sees("#outcome", "Solvable. The least cost is 0.")
    user.press_with_control("z")
    user.has("#text", edited)

    user.click("#to-play")
    for menu, key in (("#others", Keys.ARROW_UP), ("#new", Keys.ARROW_DOWN)):
        user.run("document.querySelector(arguments[0]).focus()", menu)
        user.press(key)
    user.has("#plan", "ud")
    user.click("#hint")
    user.press("n", "n")
    user.sees("#news", "You won at cost 4!")
    user.driver.refresh()
    user.wait()
    user.has("#plan", "udrR")

    user.sees("#levels li:nth-child(3)", "Cost 3. 1 shortest plan.")
    user.click("#move-down", "#copy-level", "#download")
    path = tmp_path / "downloads" / "pack.xsb"
    assert eventually(lambda: path.exists() and path.read_text() == user.find("#text").get_property("value"))
    solved = [(each["title"], each["cost"]) for each in records(cli("solve", path, "--json"))]
    assert solved == [("One", 2), ("Three", 3), ("Second", 2), ("Second", 2)]


def test_typed_text_recent_drafts_and_edited_rules(user, write):
    rules = write("", "mine.lp")
    with studio("--game", "helltaker", "--rules", rules) as server:
        user.visit(server)
        user.open_file(write(ROOM.replace("Room", "In Firefox")))
        user.open_file(write(CORRIDOR))
        user.type("#text", "Typed\n5\n#H D#\n".replace("\n", Keys.ENTER))
        user.sees("#outcome", "The least cost is 1.")
        user.has("#text", "Typed\n5\n#H D#\n")
        rules.write_text("#program step(t).\n:- do(r, t")
        user.sees("#outcome", "The rules have a mistake.")
        rules.write_text("#program step(t).\n:- do(r, t).")
        user.sees("#outcome", "Unsolvable")
        user.click("#recent")
        user.sees("#drafts", "In Firefox")
        user.driver.find_element("xpath", "//button[strong='In Firefox']").click()
        user.has("#title", "In Firefox")
