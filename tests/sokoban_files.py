"""Write a collection of Sokoban levels in each spelling that Sokoban programs use."""

import re
from typing import NamedTuple
from xml.sax.saxutils import escape, quoteattr

from sokoban import random_board, shortest_plans

TITLES = [
    "Hall",
    "hall12",
    "#7",
    "12",
    "1.",
    "Dull",
    "L2",
    "Café & <b>",
    "Level 3: the end",
    "A $5 box",
    "1-2",
    "Bob",
]


class Puzzle(NamedTuple):
    title: str
    rows: list[str]
    plan: str


def make_puzzles(random, count):
    """Return solvable levels with different titles, and with ragged outlines as real levels have."""
    puzzles = []
    for title in random.sample(TITLES, count):
        while not (plans := shortest_plans(board := random_board(random.random(), 4, 3))) or not plans[0]:
            pass
        rows = board.splitlines()
        rows[0], rows[-1] = f" {rows[0][1:]}", rows[-1][:-1]
        puzzles.append(Puzzle(title, rows, plans[0]))
    return puzzles


def encode_runs(text):
    """Return the text with counts for repeated pairs, and then for repeated characters."""
    text = re.sub(r"((\D)(?!\2)\D)\1+", lambda run: f"{len(run[0]) // 2}({run[1]})", text)
    return re.sub(r"([^\d()])\1+", lambda run: f"{len(run[0])}{run[1]}", text)


def use_dashes(rows):
    return [row.replace(" ", "-") for row in rows]


BOARD_SPELLINGS = {
    "plain": lambda rows: rows,
    "underscores": lambda rows: [row.replace(" ", "_") for row in rows],
    "letters": lambda rows: [row.translate(str.maketrans("@+$*", "pPbB")) for row in rows],
    "runs": lambda rows: list(map(encode_runs, use_dashes(rows))),
    "one line": lambda rows: [encode_runs("|".join(use_dashes(rows)))],
    "closing bars": lambda rows: [f"{encode_runs(row)}|" for row in use_dashes(rows)],
    "letters and runs": lambda rows: BOARD_SPELLINGS["runs"](BOARD_SPELLINGS["letters"](rows)),
    "first row in runs": lambda rows: [encode_runs(rows[0]), *rows[1:]],
    "decorated": lambda rows: [rows[0], f"{rows[1]} $ $", f"{rows[2]}  .", *rows[3:]],
}
TITLE_STYLES = {
    "line": "{title}\n\n{board}\n{notes}\n",
    "touching line": "{title}\n{board}\n{notes}\n",
    "comment": "; {title}\n\n{board}\n{notes}\n",
    "tight comment": ";{title}\n{board}\n{notes}\n",
    "label above": "Title: {title}\nAuthor: Ann\n{board}\n{notes}\n",
    "label below": "{board}\nAuthor: Ann\nTitle: {title}\n{notes}\n",
    "label apart": "{board}\n\nTitle: {title}\n{notes}\n",
    "number and label": "; 0\n\n{board}\nTitle: {title}\n{notes}\n",
}
HEADERS = [
    "",
    "Title: My set\nAuthor: ann@example.org\n\n",
    "::::::::::::\n:: Wall: # ::\n:: #@$.#   ::\n::::::::::::\n\nCollection: Mine\n\n",
    "; My set, revised in May.\n; Enjoy it!\n\n",
    "# # ###\n###  # \n# # ###\n\n",
    "#############\n# My levels #\n#############\n\n",
    "Some words on this set.\n" * 250 + "\n",
]
NOTES = ["", "Date: 2001-02-03\n", "Comment:\nAt the end:\n#####\n# @*#\n#####\n\nTitle: no\nComment-End:\n"]
SOLUTION_STYLES = [
    "\nSolution\n{moves}\n",
    "\nSolution/Moves 9/9\n{moves}\nDate: today\n",
    "Solution: {moves}\n",
    "\nSnapshot\nud\n\nBest solution\n\n{moves}\n",
]


def spell_moves(random, plan):
    """Return the plan with or without run lengths, wrapped at any place."""
    moves = encode_runs(plan) if random.random() < 0.5 else plan
    width = random.choice([2, 3, 70])
    return "\n".join(moves[start : start + width] for start in range(0, len(moves), width))


def write_sok(random, puzzles, spelling, style):
    """Return the text of a collection that has a solution below each level."""
    text = random.choice(HEADERS)
    for title, rows, plan in puzzles:
        solution_style = random.choice(SOLUTION_STYLES)
        moves = plan if ": {" in solution_style else spell_moves(random, plan)
        notes = random.choice(NOTES) + solution_style.format(moves=moves)
        board = "\n".join(BOARD_SPELLINGS[spelling](rows))
        text += TITLE_STYLES[style].format(title=title, board=board, notes=notes)
    if random.random() < 0.2:
        text = "".join(f"> {line}".rstrip() + "\n" for line in text.splitlines())
    return text.replace("\n", random.choice(["\n", "\r\n"]))


def write_slc(puzzles, spelling, encoding):
    """Return the bytes of an SLC collection."""
    levels = "".join(
        f"  <Level Id={quoteattr(title)}>\n"
        + "".join(f"    <L>{escape(row)}</L>\n" for row in BOARD_SPELLINGS[spelling](rows))
        + "  </Level>\n"
        for title, rows, _ in puzzles
    )
    return (
        f'<?xml version="1.0" encoding="{encoding}"?>\n<!DOCTYPE SokobanLevels SYSTEM "SokobanLev.dtd">\n'
        "<SokobanLevels>\n<Title>Mine</Title><Description>\nLike\n#####\n#@$.#\n#####\n</Description>\n"
        f'<LevelCollection Copyright="Ann">\n{levels}</LevelCollection>\n</SokobanLevels>\n'
    ).encode(encoding)
