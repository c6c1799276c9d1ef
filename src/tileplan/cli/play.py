"""The play command: keys in, boards out."""

from collections.abc import Callable, Iterator
from functools import partial
from shutil import get_terminal_size

from rich.text import Text

from tileplan.cli import console
from tileplan.cli.keyboard import full_screen
from tileplan.cli.options import Options
from tileplan.cli.reporting import reporting
from tileplan.cli.show import painter
from tileplan.jobs.arguments import limits_of
from tileplan.jobs.level import setting_of
from tileplan.jobs.playing import Playthrough
from tileplan.jobs.solving import ANALYSING_ENGINE, planner_for
from tileplan.model.game import DIRECTIONS
from tileplan.printable import printable
from tileplan.views.screen import Screen
from tileplan.views.viewport import actor_of, spending

_HINT_SECONDS = 20
_CLEAR = "\x1b[H\x1b[J"
_ARROW_KEYS = {name: direction for direction, name in DIRECTIONS.items()}
_COMMANDS = "urhnq"
"""A piece that bears one of these letters is picked by its capital alone."""


class Player:
    """Turns keys into actions. A number picks a piece for the arrows, or acts if no arrow is needed."""

    def __init__(self, game: Playthrough, title: str, hint: Callable[[], str | None]) -> None:
        self.game, self._title, self._hint = game, title, hint
        self.has_quit = False
        self._picked = 0
        self._screen = Screen(game.frame.scene)

    def press(self, key: str) -> None:
        choices = self.game.choices()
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
            if action := self.game.action_for(piece, _ARROW_KEYS.get(key, "")):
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
            if piece in (choices := self.game.choices()):
                self._picked = choices.index(piece)

    def lines(self, size: tuple[int, int]) -> list[Text]:
        game, frame, choices = self.game, self.game.frame, self.game.choices()
        picked = choices[self._picked % len(choices)] if choices else ""
        spent = f"  {spending(frame, game.setting.task.budget)}"
        title = Text(printable(self._title), "bold")
        title.truncate(max(1, size[0] - len(spent)), overflow="ellipsis")
        if frame.won:
            news = Text(f"You won at cost {frame.spent}!", "bold green3")
        else:
            told = f"{len(game.moves)}. {frame.action}: {frame.story}" if frame.action else ""
            news = Text(printable(game.message or told), "bold")
        actor = actor_of(frame, picked)
        keys = list(self._help(choices, picked))
        return self._screen.lines(
            size, title + Text(spent), frame.scene, actor.at if actor else None, news, keys
        )

    def _help(self, choices: list[str], picked: str) -> Iterator[Text]:
        gestures = self.game.gestures
        if choices:
            steers = any(gesture.piece and gesture.direction for gesture in gestures)
            menu = Text("Pick (number, capital or Tab):" if steers else "Play (number, or Tab and Enter):")
            for number, choice in enumerate(choices, 1):
                label = f"{number} {printable(choice)}"
                menu += Text.assemble(" ", (f"[{label}]", "reverse") if choice == picked else f" {label} ")
            yield menu
        arrows = "arrows: move   " * any(gesture.direction for gesture in gestures)
        yield Text(f"{arrows}u: undo   r: restart   h: hint   n: next best move   q: quit", "grey50")


def play(path: str, options: Options) -> int:
    with reporting(path):
        level = options.load(path)
        setting = setting_of(level, options.budget)
        planner = planner_for(level, options.engine, ANALYSING_ENGINE)
        game = Playthrough(setting, setting.steps_along(setting.read(options.after or "")))
        hint = partial(game.hint, planner, limits_of(options.timeout or _HINT_SECONDS, options.max_memory))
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
