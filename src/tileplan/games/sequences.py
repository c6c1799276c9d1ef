"""Take an item out of a tuple."""

from typing import TypeVar

Item = TypeVar("Item")


def without(items: tuple[Item, ...], index: int) -> tuple[Item, ...]:
    return items[:index] + items[index + 1 :]
