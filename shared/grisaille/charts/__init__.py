"""Reading the colors of charts, maps and comics out of their pixels."""
