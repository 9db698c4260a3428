"""Tables to quantities, verdicts and remedies."""
