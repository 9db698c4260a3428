"""The built-in rules, one TOML file a plugin."""
