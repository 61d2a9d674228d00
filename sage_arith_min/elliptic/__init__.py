"""The functions that users call on a curve: its Selmer groups, coverings and generators."""
