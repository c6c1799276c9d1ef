"""Group the plans of a task into strategies, without listing the plans.

Two plans follow the same strategy if each piece appears on and leaves each cell equally often in both. Those
numbers are a plan's *signature*. A signature is stored as one integer with a bit field for each number, so
that the signature of a plan is the sum of those of its moves.

    graph.py      plays the moves that an engine has found, and gives each its signature (read this first)
    grouping.py   finds a cheapest plan for each signature, and counts the plans that have it
    stretches.py  finds the runs of moves that all plans share
"""
