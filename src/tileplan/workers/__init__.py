"""Worker processes, which run jobs within limits of time and memory.

Some work, such as grounding, cannot be interrupted, so it runs in a process that can be killed. That process
is a *worker*, and the process that has started it is the *host*. A *job* is a function that can be pickled.
It takes a callback for its progress, and yields *items*. `pool.run_job` makes one item of a single result.

Read `pool.py` first, which has the functions that run a job. `worker.py` is the host's side of one worker,
and `process.py` is the worker's own side. `supervisor.py` enforces the limits. `race.py` runs the same work
with several engines at once, and takes the first answer.

The two sides talk through a pair of pipes. A new worker writes the line `GREETING`. From then on, the host
sends one pickled job at a time, and during a race also the `Bounds` that the engines have found. The worker
answers with *messages*, which are pickled pairs of a kind and a content:

- ``"started"`` comes once the job is unpickled, with the worker's process id and the bytes of memory that it
  uses. The job's time and memory are measured from this moment.
- ``"item"`` carries one item that the job has yielded.
- ``"progress"`` carries what the job has passed to its callback: a Progress, a Notice (a message for the
  user) or a dict of statistics.
- ``"heartbeat"`` comes 20 times a second, even while the worker is idle. It carries the seconds of processor
  time that the job has used, and whether the worker may be paused.
- ``"done"`` ends a job after which the worker can be used again. It carries the bytes of memory that the
  worker now uses, and the error if the job has rejected its input.
- ``"error"`` ends a job that has failed in any other way, after which the host stops the worker. It carries
  the error, or None if memory ran out.
"""
