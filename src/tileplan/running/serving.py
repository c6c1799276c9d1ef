"""The inside of a worker: run one job after another, and end with the host."""

import gc
import os
import pickle
import signal
import sys
import threading
import time
from typing import NoReturn

from tileplan.errors import as_ours

GREETING = b"The tileplan worker is ready.\n"


def serve(listening: int, replying: int) -> NoReturn:
    def send(kind: str, content: object = None) -> None:
        replies.write(pickle.dumps((kind, content)))
        replies.flush()

    def beat() -> None:
        """Wake the host even if the job is silent. The pipe breaks when the host has gone."""
        while True:
            time.sleep(0.05)
            send("progress")

    threading.excepthook = lambda _: os._exit(0)
    try:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the host's to handle
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        spare_numpy_its_threads()
        gc.disable()  # a search makes millions of objects and next to no cycles
        gc.freeze()
        with open(listening, "rb") as requests, open(replying, "wb", closefd=False) as replies:
            os.write(replying, GREETING)
            for stream in {0, 1, 2} - {listening, replying}:  # a stray print must not spoil a message
                os.dup2(os.open(os.devnull, os.O_RDWR), stream)
            threading.Thread(target=beat).start()
            threading.Thread(target=_end_with, args=[os.getppid()]).start()
            while request := pickle.load(requests):
                try:
                    job = pickle.loads(request)  # its imports come before the limits begin
                    send("started", (os.getpid(), resident_memory(os.getpid())))
                    for item in job(lambda progress: send("progress", progress)):
                        send("item", item)
                    del job
                    send("done", resident_memory(os.getpid()))
                except Exception as error:
                    send("error", None if isinstance(error, MemoryError) else as_ours(error))
                gc.collect(0)  # only what this job made
    finally:
        os._exit(0)


def spare_numpy_its_threads() -> None:
    """It would start one for each core, for linear algebra. They take time, and make a fork unsafe."""
    os.environ["OPENBLAS_NUM_THREADS"] = "1"


def _end_with(host: int) -> NoReturn:
    """A fork of the host can keep the pipes open after it."""
    while os.getppid() == host:
        time.sleep(0.2)
    os._exit(0)


def resident_memory(pid: int) -> int:
    if sys.platform == "linux":  # importing psutil takes as long as solving an easy level
        with open(f"/proc/{pid}/statm", "rb") as file:
            return int(file.read().split()[1]) * os.sysconf("SC_PAGE_SIZE")
    import psutil

    return psutil.Process(pid).memory_info().rss
