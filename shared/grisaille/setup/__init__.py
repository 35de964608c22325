"""Finding the editors and registering the plug-ins with them. Standard library only."""
