"""Planning a campaign, and contracts' boundaries."""
