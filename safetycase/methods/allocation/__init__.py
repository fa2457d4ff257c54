"""Apportionment: a THR, shared out from the top down."""
