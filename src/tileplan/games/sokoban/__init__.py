"""Sokoban is its encoding. This folder only lets the generator play drafts quickly."""
