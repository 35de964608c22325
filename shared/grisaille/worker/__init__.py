"""The engine's side of the bridge: a process that serves one dialog, docker or batch."""
