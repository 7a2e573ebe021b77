"""Where the constants and correlations of a named compound come from."""
