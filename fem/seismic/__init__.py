"""Records, spectra and code provisions. Knows nothing about finite elements."""
