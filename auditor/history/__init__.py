"""Waivers, and comparison with earlier audits."""
