"""Plans: the TOML file that says what the tables mean, and what is wanted of them."""
