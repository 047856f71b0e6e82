"""A grid and its layout to rows, readings or prices; Green Button."""
