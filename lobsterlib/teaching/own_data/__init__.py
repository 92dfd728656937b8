"""What chapter 7 needs for a user's own data, from the `upload` to the `report`."""
