"""From a plan's table sections to an instance. Nothing here guesses."""
