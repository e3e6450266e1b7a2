"""What a structure is: validated data that knows no matrices."""
