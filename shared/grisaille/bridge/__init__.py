"""The editor's side of the connection to the worker. Standard library only, and Python 3.8."""
