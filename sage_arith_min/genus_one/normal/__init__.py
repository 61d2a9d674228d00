"""Genus one normal curves of any degree: their quadrics, smoothness and Klein matrices."""
