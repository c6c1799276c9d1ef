"""Search for levels. It knows a game's kit, and no game."""
