"""Turn input files into numbered lines of text. Nothing here depends on a particular game.

Read `text` first. It defines the `Line`, from which a game's *reader* builds a level. `files` reads the
bytes, `fetching` downloads published levels, `split` divides a file into its levels, and `json` reads levels
that are JSON. `limits` has the largest sizes that are accepted.

docs/glossary.md defines *budget*, *sign* and *studio*.
"""
