"""The play command: keys in, boards out."""

import os
import re
import select
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from shutil import get_terminal_size

from rich.text import Text

from tileplan.api.engine_choice import choose_engine
from tileplan.api.play import Playthrough
from tileplan.cli import console
from tileplan.cli.options import Options
from tileplan.cli.reporting import reporting
from tileplan.cli.show import painter
from tileplan.errors import UsageError
from tileplan.loading.level import get_context
from tileplan.loading.options import make_limits
from tileplan.model.game import DIRECTIONS
from tileplan.printable import make_printable
from tileplan.views.screen import Screen
from tileplan.views.viewport import describe_cost, find_actor

_SEQUENCE = re.compile(rb"\x1b[\[O][0-9;]*[@-~]|.", re.DOTALL)
_UNFINISHED = re.compile(rb"\x1b([\[O][0-9;]*)?\Z")
_ARROWS = {b"A": "up", b"B": "down", b"C": "right", b"D": "left"}
_NAMES = {
    b"\t": "tab",
    b"\n": "enter",
    b"\r": "enter",
    b" ": "enter",
    b"\x7f": "u",
    b"\x04": "q",
    b"\x1b": "q",
}
_ENTER_SCREEN, _LEAVE_SCREEN = "\x1b[?1049h\x1b[?25l", "\x1b[?25h\x1b[?1049l"

_HINT_SECONDS = 20
_CLEAR = "\x1b[H\x1b[J"
_ARROW_KEYS = {name: direction for direction, name in DIRECTIONS.items()}
_COMMANDS = "urhnq"
"""A piece that bears one of these letters is picked by its capital alone."""


@contextmanager
def full_screen() -> Iterator[Iterator[str]]:
    """Take the terminal over, and yield the names of the keys that are pressed."""
    with ExitStack() as stack:
        try:
            import termios
            import tty

            if not sys.stdout.isatty():
                raise OSError
            # The level itself may have come through standard input.
            keyboard = 0 if os.isatty(0) else stack.enter_context(Path("/dev/tty").open("rb")).fileno()
        except (ImportError, OSError):
            raise UsageError("play needs a Unix terminal; show draws a level anywhere") from None
        stack.callback(termios.tcsetattr, keyboard, termios.TCSADRAIN, termios.tcgetattr(keyboard))
        tty.setcbreak(keyboard, termios.TCSANOW)
        stack.callback(console.out, _LEAVE_SCREEN, end="")
        console.out(_ENTER_SCREEN, end="")
        yield _keys(keyboard)


def _keys(keyboard: int) -> Iterator[str]:
    while data := os.read(keyboard, 1024):
        # An arrow key's bytes may arrive apart, and its first is the Escape key's only one.
        while _UNFINISHED.search(data) and select.select([keyboard], [], [], 0.1)[0]:
            data += os.read(keyboard, 1024) or b"?"
        for key in _SEQUENCE.findall(data):
            yield _ARROWS.get(key[-1:], "") if len(key) > 1 else _NAMES.get(key, key.decode("latin-1"))


class Player:
    """Turns keys into actions. A number picks a piece for the arrows, or acts if no arrow is needed."""

    def __init__(self, game: Playthrough, title: str, hint: Callable[[], str | None]) -> None:
        self.game, self._title, self._hint = game, title, hint
        self.has_quit = False
        self._picked = 0
        self._screen = Screen(game.frame.scene)

    def press(self, key: str) -> None:
        choices = self.game.list_choices()
        shortcuts = {str(number): number - 1 for number in range(1, min(len(choices), 9) + 1)}
        for index, name in enumerate(choices):
            if len(name) == 1 and name.isalpha():
                shortcuts |= {
                    letter: index for letter in (name.upper(), name.lower()) if letter not in _COMMANDS
                }
        if key == "tab":
            self._picked += 1
        elif key in shortcuts:
            self._picked, key = shortcuts[key], "enter"
        self._picked %= len(choices) or 1
        if key == "enter" or key in _ARROW_KEYS:
            piece = choices[self._picked] if choices else ""
            if action := self.game.find_action(piece, _ARROW_KEYS.get(key, "")):
                self.game.play(action)
        else:
            self._obey(key.lower())

    def _obey(self, key: str) -> None:
        if key == "q":
            self.has_quit = True
        elif key == "u":
            self.game.undo()
        elif key == "r":
            self.game.restart()
        elif key in ("h", "?", "n") and (best := self._hint()) and key == "n":
            self.game.play(best)
            piece = self.game.frame.piece
            if piece in (choices := self.game.list_choices()):
                self._picked = choices.index(piece)

    def lines(self, size: tuple[int, int]) -> list[Text]:
        game, frame, choices = self.game, self.game.frame, self.game.list_choices()
        picked = choices[self._picked % len(choices)] if choices else ""
        spent = f"  {describe_cost(frame, game.context.task.budget)}"
        title = Text(make_printable(self._title), "bold")
        title.truncate(max(1, size[0] - len(spent)), overflow="ellipsis")
        if frame.won:
            news = Text(f"You won at cost {frame.spent}!", "bold green3")
        else:
            told = f"{len(game.moves)}. {frame.action}: {frame.story}" if frame.action else ""
            news = Text(make_printable(game.message or told), "bold")
        actor = find_actor(frame, picked)
        keys = list(self._help(choices, picked))
        return self._screen.lines(
            size, title + Text(spent), frame.scene, actor.at if actor else None, news, keys
        )

    def _help(self, choices: list[str], picked: str) -> Iterator[Text]:
        gestures = self.game.key_inputs
        if choices:
            steers = any(gesture.piece and gesture.direction for gesture in gestures)
            menu = Text("Pick (number, capital or Tab):" if steers else "Play (number, or Tab and Enter):")
            for number, choice in enumerate(choices, 1):
                label = f"{number} {make_printable(choice)}"
                menu += Text.assemble(" ", (f"[{label}]", "reverse") if choice == picked else f" {label} ")
            yield menu
        arrows = "arrows: move   " * any(gesture.direction for gesture in gestures)
        yield Text(f"{arrows}u: undo   r: restart   h: hint   n: next best move   q: quit", "grey50")


def play(path: str, options: Options) -> int:
    with reporting(path):
        level = options.load(path)
        context = get_context(level, options.budget)
        planner = choose_engine(level, options.engine, is_analysis=True)
        game = Playthrough(context, context.replay_moves(context.parse_plan(options.after or "")))
        hint = partial(game.hint, planner, make_limits(options.timeout or _HINT_SECONDS, options.max_memory))
        player, paint = Player(game, level.title, hint), painter(coloured=True)

        def draw() -> None:
            console.out(_CLEAR + paint(Text("\n").join(player.lines(get_terminal_size()))), end="")

        with full_screen() as keys:
            while not player.has_quit:
                draw()
                player.press(next(keys, "q"))
    if game.moves:
        console.out(level.format_plan(game.moves))
    return console.EXIT_YES
