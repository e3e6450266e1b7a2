"""Ground motions: reading, measuring, generating and scaling them."""

from fem.seismic.records.intensity import Measures, measures, response_spectrum
from fem.seismic.records.preparing import prepare
from fem.seismic.records.reading import read_record
from fem.seismic.records.record import Record

__all__ = ["Measures", "Record", "measures", "prepare", "read_record", "response_spectrum"]
