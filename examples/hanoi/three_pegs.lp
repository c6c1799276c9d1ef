% With three pegs, N discs take 2^N - 1 moves, so these take 255.
discs(8).  pegs(3).
