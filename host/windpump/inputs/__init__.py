"""Reading what people type: text, TOML and quantities with units."""
