% This is instance 79 of Korf's hundred 15-puzzles (1985). Its least cost is 42.
row(0,  0,  1,  9,  7).
row(1, 11, 13,  5,  3).
row(2, 14, 12,  4,  2).
row(3,  8,  6, 10, 15).
