% With four pegs, 12 discs take 81 moves, which is the Frame-Stewart number.
discs(12).  pegs(4).
