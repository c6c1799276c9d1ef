"""The largest input that tileplan accepts."""

MEGABYTE = 1 << 20

MAX_FILE_BYTES = MEGABYTE
MAX_BOARDS = 10_000
MAX_CELLS = 40_000
MAX_BUDGET = 100_000
MAX_COORDINATE = 10_000
MAX_GENERATED_SIDE = 30
MAX_DRAWN_SIDE = 64
MAX_SEED = 10**18
MAX_JSON_DEPTH = 20
MAX_ID = 2**31 - 1  # clingo's numbers wrap around silently past this
