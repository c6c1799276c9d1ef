"""The command ``play``, which reads keys from the terminal and redraws the board after each one."""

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

from tileplan.api.engine_choice import choose_engines
from tileplan.api.hints import Hint, HintFinder
from tileplan.api.play import Playthrough
from tileplan.cli import console
from tileplan.cli.options import Options
from tileplan.cli.reporting import name_level_in_errors
from tileplan.cli.show import make_text_renderer
from tileplan.errors import LimitError, UsageError, name_work_in_limit_errors
from tileplan.loading.level import get_context
from tileplan.model.context import PlanContext
from tileplan.model.frames import find_actor
from tileplan.model.game import DIRECTIONS
from tileplan.model.replay import PlanStep
from tileplan.printable import make_printable
from tileplan.views.screen import Screen
from tileplan.views.viewport import describe_cost
from tileplan.workers import pool

_DEFAULT_HINT_TIMEOUT = 20

_ENTER_SCREEN, _LEAVE_SCREEN = "\x1b[?1049h\x1b[?25l", "\x1b[?25h\x1b[?1049l"
_CLEAR_SCREEN = "\x1b[H\x1b[J"

_KEY_BYTES = re.compile(rb"\x1b[\[O][0-9;]*[@-~]|.", re.DOTALL)
"""The bytes that one key sends: an escape sequence, or a single byte."""
_UNFINISHED_SEQUENCE = re.compile(rb"\x1b([\[O][0-9;]*)?\Z")
_ARROW_BY_LAST_BYTE = {b"A": "up", b"B": "down", b"C": "right", b"D": "left"}
_KEY_ALIASES = {
    b"\t": "tab",
    b"\n": "enter",
    b"\r": "enter",
    b" ": "enter",
    b"\x7f": "u",  # Backspace
    b"\x04": "q",  # Ctrl-D
    b"\x1b": "q",  # Escape
}
_DIRECTION_BY_ARROW = {name: direction for direction, name in DIRECTIONS.items()}
_COMMAND_KEYS = "urhnq"
"""The keys for undo, restart, hint, next and quit. A piece named U, say, is picked with the capital U."""


def play(path: str, options: Options) -> int:
    """Let the user play a level until they quit. Then print their moves, and return the exit code."""
    with name_level_in_errors(path):
        level = options.load_level(path)
        context = get_context(level, options.budget)
        engines = choose_engines(level, options.engine, is_analysis=True)
        steps: list[PlanStep] = []
        if options.after:
            # `run_replay` might do without a worker, but this replay keeps every state, for undo.
            replay_opening = partial(_list_steps, context, options.after)
            with name_work_in_limit_errors("replaying the moves"):
                steps, note = pool.run_function(replay_opening, options.get_limits())
            if note:
                console.print_note(note)
        playthrough = Playthrough(context, steps)
        finder = HintFinder(context, engines, options.get_limits(_DEFAULT_HINT_TIMEOUT))
        hint = partial(_give_hint, finder, playthrough)
        player, render = TerminalPlayer(playthrough, level.title, hint), make_text_renderer(use_colour=True)
        with _enter_full_screen() as keys:
            while not player.has_quit:
                screen = Text("\n").join(player.draw_screen(get_terminal_size()))
                console.print_result(_CLEAR_SCREEN + render(screen), end="")
                player.press(next(keys, "q"))
    if playthrough.moves:
        console.print_result(level.format_plan(playthrough.moves))
    return console.EXIT_YES


def _give_hint(finder: HintFinder, playthrough: Playthrough) -> str | None:
    """Put a hint into the playthrough's message, and return the action that it advises, if any."""
    try:
        return playthrough.take_hint(finder.find_hint(playthrough.actions))
    except LimitError as error:
        return playthrough.take_hint(Hint(f"No hint: {error}."))


def _list_steps(context: PlanContext, moves: str) -> tuple[list[PlanStep], str]:
    """Return the steps of the moves in a text, and a note if the text holds several plans."""
    plan = context.choose_plan(moves)
    return list(context.replay_moves(plan.actions)), plan.describe_choice("played")


@contextmanager
def _enter_full_screen() -> Iterator[Iterator[str]]:
    """Switch the terminal to full screen, and yield an iterator over the names of the pressed keys."""
    with ExitStack() as stack:
        try:
            import termios
            import tty

            if not sys.stdout.isatty():
                raise OSError
            # If the level was piped to standard input, the keys must come from /dev/tty.
            keyboard = 0 if os.isatty(0) else stack.enter_context(Path("/dev/tty").open("rb")).fileno()
        except (ImportError, OSError):
            raise UsageError("play needs a Unix terminal; show draws a level anywhere") from None
        stack.callback(termios.tcsetattr, keyboard, termios.TCSADRAIN, termios.tcgetattr(keyboard))
        tty.setcbreak(keyboard, termios.TCSANOW)
        stack.callback(console.print_result, _LEAVE_SCREEN, end="")
        console.print_result(_ENTER_SCREEN, end="")
        yield _read_keys(keyboard)


def _read_keys(keyboard: int) -> Iterator[str]:
    """Yield the name of each key that arrives on a file descriptor, such as ``up``, ``enter`` or ``h``."""
    while data := _wait_for_bytes(keyboard):
        # An arrow key's bytes may arrive apart, and the first of them alone would mean the Escape key.
        while _UNFINISHED_SEQUENCE.search(data) and select.select([keyboard], [], [], 0.1)[0]:
            data += os.read(keyboard, 1024) or b"?"  # at the end of the input, any byte ends this loop
        for key in _KEY_BYTES.findall(data):
            if len(key) > 1:
                yield _ARROW_BY_LAST_BYTE.get(key[-1:], "")
            else:
                yield _KEY_ALIASES.get(key, key.decode("latin-1"))


def _wait_for_bytes(keyboard: int) -> bytes:
    """Return the next bytes from a file descriptor, or none at the end of its input."""
    # Python would overlook a Ctrl-C that comes just before a blocking read, until that read returns.
    while not select.select([keyboard], [], [], 0.2)[0]:
        pass
    return os.read(keyboard, 1024)


class TerminalPlayer:
    """The terminal's interface to a playthrough, which turns keys into actions and draws the screen.

    A menu lists the *choices*: the pieces that the arrow keys can steer, and the actions that have no
    direction. A choice's number or letter picks such a piece, or plays such an action.
    """

    def __init__(self, playthrough: Playthrough, title: str, hint: Callable[[], str | None]) -> None:
        self._playthrough, self._title, self._find_hint = playthrough, title, hint
        self.has_quit = False
        self._picked_index = 0
        self._screen = Screen(playthrough.frame.scene)

    def press(self, key: str) -> None:
        """Do what a key stands for."""
        choices = self._playthrough.list_choices()
        index_by_key = _assign_keys(choices)
        if key == "tab":
            self._picked_index += 1
        elif key in index_by_key:
            self._picked_index, key = index_by_key[key], "enter"
        self._picked_index %= len(choices) or 1
        if key == "enter" or key in _DIRECTION_BY_ARROW:
            piece = choices[self._picked_index] if choices else ""
            if action := self._playthrough.find_action(piece, _DIRECTION_BY_ARROW.get(key, "")):
                self._playthrough.play(action)
        else:
            self._run_command(key.lower())

    def _run_command(self, key: str) -> None:
        if key == "q":
            self.has_quit = True
        elif key == "u":
            self._playthrough.undo()
        elif key == "r":
            self._playthrough.restart()
        elif key in ("h", "?"):
            self._find_hint()  # this puts the hint into the playthrough's message
        elif key == "n" and (best := self._find_hint()):
            self._playthrough.play(best)
            piece = self._playthrough.frame.piece
            if piece in (choices := self._playthrough.list_choices()):
                self._picked_index = choices.index(piece)

    def draw_screen(self, size: tuple[int, int]) -> list[Text]:
        """Return the lines of the screen, for a terminal of this width and height."""
        playthrough = self._playthrough
        frame, choices = playthrough.frame, playthrough.list_choices()
        picked = choices[self._picked_index % len(choices)] if choices else ""
        width, _ = size
        cost = f"  {describe_cost(frame, playthrough.context.task.budget)}"
        title = Text(make_printable(self._title), "bold")
        title.truncate(max(1, width - len(cost)), overflow="ellipsis")
        if frame.won:
            message = Text(f"You won at cost {frame.spent}!", "bold green3")
        else:
            number = len(playthrough.moves)
            last_move = f"{number}. {frame.action}: {frame.description}" if frame.action else ""
            message = Text(make_printable(playthrough.message or last_move), "bold")
        actor = find_actor(frame, picked)
        focus = actor.at if actor else None
        key_help = list(self._draw_key_help(choices, picked))
        return self._screen.draw(size, title + Text(cost), frame.scene, focus, message, key_help)

    def _draw_key_help(self, choices: list[str], picked: str) -> Iterator[Text]:
        """Yield the menu of choices, if there are any, and the line that lists the other keys."""
        key_inputs = self._playthrough.key_inputs
        if choices:
            can_steer = any(key_input.piece and key_input.direction for key_input in key_inputs)
            menu = Text("Pick (number, capital or Tab):" if can_steer else "Play (number, or Tab and Enter):")
            for number, choice in enumerate(choices, 1):
                label = f"{number} {make_printable(choice)}"
                menu += Text.assemble(" ", (f"[{label}]", "reverse") if choice == picked else f" {label} ")
            yield menu
        arrows = "arrows: move   " if any(key_input.direction for key_input in key_inputs) else ""
        yield Text(f"{arrows}u: undo   r: restart   h: hint   n: next best move   q: quit", "grey50")


def _assign_keys(choices: list[str]) -> dict[str, int]:
    """Return the index of the choice that each key picks: 1 to 9, and the letter of a one-letter name."""
    index_by_key = {str(index + 1): index for index in range(min(len(choices), 9))}
    for index, name in enumerate(choices):
        if len(name) == 1 and name.isalpha():
            index_by_key |= {key: index for key in (name.upper(), name.lower()) if key not in _COMMAND_KEYS}
    return index_by_key
