pace(ann, 1).  pace(bo, 3).  pace(cy, 4).  pace(di, 6).  pace(ed, 8).  pace(flo, 9).
