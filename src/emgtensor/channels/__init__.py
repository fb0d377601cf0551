"""Finding and rebuilding bad channels: arrays in, arrays out."""
