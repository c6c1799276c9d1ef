"""Reading input: from files as people save them to numbered lines of text. Nothing here knows a game.

Read `text` first. It defines the `Line`, from which every game's reader starts. `files` reads the bytes,
`fetching` downloads published levels, `split` divides a file into its levels, and `json` reads levels that
are JSON. `limits` has the largest sizes that are accepted.
"""
