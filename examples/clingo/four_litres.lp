size(small, 3).  size(large, 5).  wanted(4).
