"""The analyses. Each takes a system and gives an immutable result that has checked itself."""
