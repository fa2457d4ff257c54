"""Fault trees and event trees in the Open-PSA Model Exchange Format."""

from safetycase.reading.open_psa.model import OpenPsaModel, read_open_psa

__all__ = ["OpenPsaModel", "read_open_psa"]
