"""The search for rational points. Its entry is :func:`driver.search`."""
