"""The engines, which find, list and count the plans of a task.

An engine knows the interface in `tileplan.model.game`, and no particular game. Which engine runs is decided
in `tileplan.api.engine_choice`. Each engine's module is imported only when it is used.
"""
