"""What joins the window by itself: each function in a `FEATURES` list is called with the `Desk`."""
