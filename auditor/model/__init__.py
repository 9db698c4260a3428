"""The vocabulary: units, tables, quantities, rules and results."""
