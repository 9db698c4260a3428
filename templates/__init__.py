"""Report templates, styles and translations."""
