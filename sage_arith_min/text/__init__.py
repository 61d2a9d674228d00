"""Files of models, work on many models, and the command line."""
