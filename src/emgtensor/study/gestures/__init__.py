"""Xue et al. (2022): gestures from Tucker features, in air and in water."""
