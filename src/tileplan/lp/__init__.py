"""ASP files: read, vet, ground and replay them. This knows the skeleton and no game."""
