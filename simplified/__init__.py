"""The hand methods. They share no matrices with the finite elements, and show their working."""
