"""TSPLIB files: their keywords and sections, and every way in which they give distances."""

from hcp.files.tsplib.sections import Tsplib as Tsplib
from hcp.files.tsplib.sections import parse_tsplib as parse_tsplib
