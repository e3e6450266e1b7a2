"""Charts of result tables, through matplotlib. None needs pyplot or a display."""
