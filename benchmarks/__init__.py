"""Times crossframe against other open frame solvers: `python -m benchmarks.run --help`."""
