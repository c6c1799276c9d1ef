"""The largest input that tileplan accepts. docs/limits.md lists these limits for users."""

MEGABYTE = 1 << 20

MAX_FILE_BYTES = MEGABYTE
"""The largest size of standard input, or of a file with levels, rules or a plan."""
MAX_COLLECTION_BYTES = 8 * MEGABYTE
"""The largest size of a file in a game whose published collections exceed `MAX_FILE_BYTES`."""
MAX_BOARDS = 10_000
"""The most boards (blocks of consecutive grid rows) in one file."""
MAX_CELLS = 40_000
"""The most cells in a grid. If a level lists its tiles or objects, this bounds the length of that list."""
MAX_BUDGET = 100_000
"""The largest budget. It also limits the number of actions in a plan, where ``3r`` counts as three."""
MAX_COORDINATE = 10_000
"""The largest absolute value of a coordinate, in a level that gives coordinates in place of a grid."""
MAX_GENERATED_SIDE = 30
"""The largest width or height that the generator can be asked for."""
MAX_DRAWN_SIDE = 64
"""The largest width or height of a level that can be painted in the studio."""
MAX_SEED = 10**18
"""The largest seed for the generator's random numbers."""
MAX_JSON_DEPTH = 20
"""The deepest nesting of lists and objects in a level's JSON."""
MAX_ID = 2**31 - 1
"""The largest absolute value of a tile's id. Above this, clingo's integers silently wrap around."""
