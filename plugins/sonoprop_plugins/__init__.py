"""The plugins that ship in the box. They reach the core through entry points, as any other does."""
