"""Pictures of the structure itself. Only `stage`, `window` and `images` need PyVista."""
