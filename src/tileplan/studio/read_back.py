"""Make sure that an edited pack's file is read as the same levels. This runs in a worker.

What a line of a file means depends on its neighbours. In a file whose titles stand below their boards, a new
level with its title above would give that title to the level before it. A title such as ``7`` or ``#####``
may be taken for a budget or a row. So the file is read again after such edits, and mended if need be.
"""

from collections.abc import Iterator, Sequence

from tileplan.errors import LevelError
from tileplan.model.options import LoadOptions
from tileplan.model.palette import Palette
from tileplan.reading.files import check_size
from tileplan.reading.text import split_raw_lines
from tileplan.studio.document import UNTITLED, Document
from tileplan.studio.editor import DocumentEditor, mark_as_comment
from tileplan.studio.pack import Pack, get_cached_palette, make_separator, read_pack


def mend_pack(options: LoadOptions, pack: Pack) -> tuple[Pack, str]:
    """Return the pack after fixing as many misread levels as possible, and a message if any remain."""
    check_size(pack.text.encode())
    if not (palette := get_cached_palette(options, pack.levels[0].game)):
        return pack, ""
    pack = pack._replace(levels=[_ensure_outline(palette, level) for level in pack.levels])
    misread = _find_misread(options, pack)
    while misread:
        for candidate in _list_mended_packs(palette, pack, misread):
            if len(still_misread := _find_misread(options, candidate)) < len(misread):
                pack, misread = candidate, still_misread
                break
        else:
            return pack, f"tileplan would not read level {misread[0] + 1} of the file as it is shown here."
    for number, level in enumerate(pack.levels, 1):
        if level.drawing and (problem := DocumentEditor(palette, level).problem):
            return pack, f"The file differs from the board of level {number}. {problem}"
    return pack, ""


def _ensure_outline(palette: Palette, level: Document) -> Document:
    """Return the level with an outline. Making an editor reads the board, so that is avoided if possible."""
    return level if level.outline else DocumentEditor(palette, level).document


def _find_misread(options: LoadOptions, pack: Pack) -> list[int]:
    """Return the indices of the levels that reading the pack's file does not give back."""
    everything = list(range(len(pack.levels)))
    try:
        read = read_pack(options, "", pack.text, pack.levels[0].game, is_typed=True).levels
    except LevelError:
        return everything
    if len(read) != len(pack.levels):
        found = set(map(_make_board_key, read))
        lost = [index for index in everything if _make_board_key(pack.levels[index]) not in found]
        return lost or everything
    return [
        index
        for index, (level, read_level) in enumerate(zip(pack.levels, read, strict=True))
        if _make_board_key(level) != _make_board_key(read_level)
        or not _has_same_title(level, read_level, is_alone=len(read) == 1)
    ]


def _make_board_key(level: Document) -> tuple[object, ...]:
    """Return a value that is the same for two levels if their game, their board and their budget are."""
    has_budget_line = level.outline and level.outline.budget is not None
    return level.game, has_budget_line and level.budget, *filter(None, map(str.rstrip, level.board))


def _has_same_title(level: Document, read_level: Document, is_alone: bool) -> bool:
    """Return whether reading the file has given a level its own title again."""
    if not level.outline or not level.title or (is_alone and level.outline.title is None):
        return True  # the level is named after its file
    # A single level's title may need quotes, which a reader that expects a header takes as part of it.
    return read_level.title == level.title or (is_alone and read_level.title == f'"{level.title}"')


def _list_mended_packs(palette: Palette, pack: Pack, misread: Sequence[int]) -> Iterator[Pack]:
    """Yield changed packs that may be read correctly, beginning with those that change least."""
    spellings = [palette.format_title("{}"), "Title: {}", palette.format_title('"{}"')]
    everything = range(len(pack.levels))
    for indices in [misread] if len(misread) == len(everything) else [misread, everything]:
        for spelling in spellings:
            yield _respell_titles(palette, pack, indices, spelling)
    if len(pack.levels) == 1 and pack.levels[0].outline:
        # A reader that expects a header accepts comments around a single level only if they are marked.
        head, tail = ("".join(map(mark_as_comment, split_raw_lines(text))) for text in (pack.head, pack.tail))
        marked = Pack([DocumentEditor(palette, pack.levels[0]).mark_comments()], head, tail, pack.separator)
        yield marked
        yield from (_respell_titles(palette, marked, [0], spelling) for spelling in spellings)


def _respell_titles(palette: Palette, pack: Pack, indices: Sequence[int], spelling: str) -> Pack:
    """Return the pack with the titles of some levels above their boards, and separators around those levels.

    `spelling` is the form of the title's line, with ``{}`` in the place of the title.
    """
    levels, separator = list(pack.levels), make_separator(palette, pack.separator)
    for index in indices:
        if levels[index].outline:
            title = levels[index].title or UNTITLED
            level = DocumentEditor(palette, levels[index]).put_title_above(spelling.format(title))
            levels[index] = level._replace(title=title)
        for neighbour in (index, index + 1):
            if 0 < neighbour < len(levels) and separator not in split_raw_lines(levels[neighbour].gap or ""):
                levels[neighbour] = levels[neighbour]._replace(gap=(levels[neighbour].gap or "") + separator)
    return pack._replace(levels=levels)
