"""The finite-element engine. Internal: the public interface is the `crossframe` package."""
