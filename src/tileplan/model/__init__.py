"""The protocol that games implement, and what follows from it for every game."""
