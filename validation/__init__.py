"""Sets the methods side by side: the comparison, OpenSees, published cases and studies."""
