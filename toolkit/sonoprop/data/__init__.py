"""From the cells that a reader finds in a file to a table of SI quantities."""
