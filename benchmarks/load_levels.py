"""Load the levels of one name or file, and print the name of each. level_files.py runs this script.

Loading makes tileplan fetch the published levels that are not in its cache yet. It happens in a process of
its own to keep the benchmark's process small: Linux never reports a lower peak memory for a command than
the memory of the process that started it.
"""

import sys

import tileplan


def main() -> None:
    try:
        levels = tileplan.load_all(sys.argv[1])
    except tileplan.TileplanError as error:
        sys.exit(str(error))
    for level in levels:
        if level.error:
            sys.exit(str(level.error))
        print(level.source)


if __name__ == "__main__":
    main()
