"""What all kinds of model share. Nothing here knows any one kind."""
