"""From files to frames of text. Proposing a plan and building from one share this layer."""
