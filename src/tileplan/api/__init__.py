"""The library's functions, which `tileplan/__init__.py` exports and the command line and the studio call.

Each function checks its arguments in the caller's process, and then sends the real work to a worker process
as a *job*. A job is a function that pickles. Its last argument is a callback by which it reports its
progress.
"""
