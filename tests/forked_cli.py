"""Run the command line in a fork of one process that has imported tileplan already.

A new interpreter spends most of a short command on imports. A fork skips them, and still gives each command
its own exit code, standard streams, signal handlers and workers.
"""

import multiprocessing
import os
import subprocess
import sys
import tempfile
from pathlib import Path

_PRELOADED = """
    api.generate_job cli.app cli.check cli.emit cli.explain cli.generate cli.levels cli.show cli.solve
    cli.strategies
    engines.circuit_then_asp engines.sat engines.search_then_circuit export.lp games.catalogue games.helltaker
    games.lara games.lunar games.squares model.plans
"""
_FORK_SERVER = multiprocessing.get_context("forkserver")
_FORK_SERVER.set_forkserver_preload([__name__, *(f"tileplan.{name}" for name in _PRELOADED.split())])


def run_forked(arguments, stdin, environment, cwd, timeout):
    """Return what `subprocess.run` would for a command, with its output captured as bytes."""
    with tempfile.TemporaryDirectory() as folder:
        streams = [Path(folder, name) for name in ("stdin", "stdout", "stderr")]
        streams[0].write_bytes(stdin)
        child = _FORK_SERVER.Process(target=_run_main, args=(arguments, streams, cwd, environment))
        child.start()
        child.join(timeout)
        if child.is_alive():
            child.kill()
            raise subprocess.TimeoutExpired(arguments, timeout)
        return subprocess.CompletedProcess(arguments, child.exitcode, *map(Path.read_bytes, streams[1:]))


def _run_main(arguments, streams, cwd, environment):
    from tileplan.cli import main

    for descriptor, (path, mode) in enumerate(zip(streams, "rww", strict=True)):
        with path.open(mode) as file:
            os.dup2(file.fileno(), descriptor)
    sys.stdin, sys.stdout, sys.stderr = (
        os.fdopen(descriptor, mode, encoding="utf-8") for descriptor, mode in enumerate("rww")
    )
    os.environ.clear()
    os.environ.update(environment)
    os.chdir(cwd or ".")
    sys.argv = ["tileplan", *arguments]
    main()
