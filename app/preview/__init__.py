"""From the plan to pictures on screen."""
