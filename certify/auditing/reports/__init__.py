"""An audit for people to read. Whatever a user typed stays text in every format."""
