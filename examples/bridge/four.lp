% The slowest two had better cross together.
pace(ann, 1).  pace(bo, 2).  pace(cy, 5).  pace(di, 10).
