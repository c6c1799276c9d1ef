"""Games whose only rules are their ASP: a user's own, a built-in one with changed rules, and Sokoban."""
