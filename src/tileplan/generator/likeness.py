"""Tell levels that are the same but for a turn or a mirror."""

from itertools import product

from tileplan.model.kit import Draft, Kit


def fingerprint(kit: Kit, draft: Draft) -> str:
    def seen(flip_x: int, flip_y: int, order: int) -> str:
        points = [(x * flip_x, y * flip_y)[::order] for x, y in kit.canvas.points]
        left, top = map(min, zip(*points, strict=True))
        cells = zip(points, draft, strict=True)
        return repr(sorted((x - left, y - top, sorted(map(kit.kind_of, cell))) for (x, y), cell in cells))

    return min(seen(*way) for way in product((1, -1), repeat=3))
