"""A task as a problem for another solver. Each module is one format."""
