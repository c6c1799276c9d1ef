"""Loading: from what a user calls a level, such as a path or ``microban:3``, to a `Level`.

`options` checks the user's arguments. `locate` finds the files that a name stands for, `parse` turns a text
into tasks, and `load` joins these steps. `level` defines the class that the library's users get.
"""
