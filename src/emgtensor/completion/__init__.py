"""Methods that fill missing samples: arrays in, arrays out."""
