"""Genus one models."""
