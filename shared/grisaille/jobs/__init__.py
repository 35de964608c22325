"""What is done with one file, whoever asks: the command, GIMP's folder run, or Python."""
