"""The play command: keys in, boards out."""

from collections.abc import Iterator
from shutil import get_terminal_size

from rich.text import Text

from tileplan.cli import console
from tileplan.cli.keyboard import full_screen
from tileplan.cli.options import Options
from tileplan.cli.reporting import reporting
from tileplan.cli.show import painter
from tileplan.jobs.playing import Playthrough
from tileplan.model.game import DIRECTIONS
from tileplan.model.notation import Gesture
from tileplan.printable import printable
from tileplan.views import terminal
from tileplan.views.viewport import spending

_HINT_SECONDS = 20
_CLEAR = "\x1b[H\x1b[J"
_ARROW_KEYS = {name: direction for direction, name in DIRECTIONS.items()}


class Player:
    """Turns keys into actions. A number picks a piece for the arrows, or acts if no arrow is needed."""

    def __init__(self, game: Playthrough) -> None:
        self.game = game
        task = game.setting.task
        self._gesture = task.game.notation.gesture
        self._actions = {self._gesture(action): action for action in task.rules.actions}
        self._picked = 0
        self._scenes = [game.frame.scene]

    def _choices(self) -> list[str]:
        offered = (
            gesture
            for gesture, action in self._actions.items()
            if gesture.direction or self.game.allows(action)
        )
        return list(dict.fromkeys(gesture.piece for gesture in offered if gesture.piece))

    def press(self, key: str) -> None:
        choices = self._choices()
        if key == "tab":
            self._picked += 1
        elif key in [str(number) for number in range(1, min(len(choices), 9) + 1)]:
            self._picked, key = int(key) - 1, "enter"
        self._picked %= len(choices) or 1
        piece = choices[self._picked] if choices else ""
        if key == "enter" or key in _ARROW_KEYS:
            direction = _ARROW_KEYS.get(key, "")
            if action := self._actions.get(Gesture(piece, direction)) or self._actions.get(
                Gesture("", direction)
            ):
                self.game.play(action)
        elif key == "u":
            self.game.undo()
        elif key == "r":
            self.game.restart()
        elif key in ("h", "?", "n") and (best := self.game.hint()) and key == "n":
            self.game.play(best)

    def screen(self) -> Iterator[Text]:
        game, frame = self.game, self.game.frame
        board = terminal.Board([*self._scenes, frame.scene])
        yield Text.assemble(
            (printable(game.level.title), "bold"), f"  {spending(frame, game.setting.task.budget)}"
        )
        yield from (Text(), board.draw(frame.scene), Text())
        if frame.won:
            yield Text(f"You won at cost {frame.spent}!", "bold green3")
        else:
            told = f"{len(game.moves)}. {frame.action}: {frame.story}" if frame.action else ""
            yield Text(printable(game.message or told), "bold")
        yield from self._help()
        yield from (*terminal.notes(frame.scene), Text(), board.legend())

    def _help(self) -> Iterator[Text]:
        steers = any(gesture.piece and gesture.direction for gesture in self._actions)
        if choices := self._choices():
            menu = Text("Pick (number or Tab):" if steers else "Play (number, or Tab and Enter):")
            for index, choice in enumerate(choices):
                label = f"{index + 1} {printable(choice)}"
                is_picked = index == self._picked % len(choices)
                menu += Text.assemble(" ", (f"[{label}]", "reverse") if is_picked else f" {label} ")
            yield menu
        arrows = "arrows: move   " * any(gesture.direction for gesture in self._actions)
        yield Text(f"{arrows}u: undo   r: restart   h: hint   n: next best move   q: quit", "grey50")


def play(path: str, options: Options) -> int:
    with reporting(path):
        level = options.load(path)
        timeout = options.timeout or _HINT_SECONDS
        game = Playthrough(level, options.budget, options.engine, timeout, options.max_memory)
        game.resume(options.after or "")
        player, paint = Player(game), painter(coloured=True)

        def draw() -> None:
            # What does not fit is cut from the bottom, where the legend is, so that the board stays in view.
            lines = Text("\n").join(player.screen()).split(allow_blank=True)[: get_terminal_size().lines]
            console.out(_CLEAR + paint(Text("\n").join(lines)), end="")

        with full_screen() as keys:
            draw()
            for key in iter(lambda: next(keys, "q"), "q"):
                player.press(key)
                draw()
    if game.moves:
        console.out(level.format_plan(game.moves))
    return console.EXIT_YES
