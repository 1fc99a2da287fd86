"""Readers of protein profiles."""

from skcli.readers.format import Format
from skcli.readers.profiles.objects import from_objects
from skcli.readers.profiles.pssm import PSSM
from skcli.records.profiles import Profiles

__all__ = ["COLLECTION", "FORMATS", "from_objects"]

FORMATS: tuple[Format, ...] = (PSSM,)
COLLECTION = Profiles
