"""Audits installed pumps."""
