% This rule forbids three moves to the left in a row.
#program step(t).
:- do(l, t), do(l, t-1), do(l, t-2).
