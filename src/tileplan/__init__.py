"""Provably shortest plans for turn-based tile puzzles. Only the names in `api/public.py` are public.

Read `api/solve.py` first. docs/architecture.md says what each folder is for.

The public names are imported when the first of them is used. Python runs this file before any other, so the
command line could not handle Ctrl-C during an import that was made here.
"""

__version__ = "0.2.0"

TYPE_CHECKING = False  # type checkers take this for true, and it spares the import of `typing`
if TYPE_CHECKING:
    from tileplan.api.public import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        if name == "__all__" or not name.startswith("_"):
            _import_public_names()
        if name not in globals():
            raise AttributeError(f"module 'tileplan' has no attribute {name!r}")
        return globals()[name]

    def __dir__() -> list[str]:
        _import_public_names()
        return sorted(globals())

    def _import_public_names() -> None:
        from tileplan.fork_safety import block_forks

        with block_forks("the library"):
            from tileplan.api import public

        globals().update({name: getattr(public, name) for name in ["__all__", *public.__all__]})
