"""Parts of the pages of the plan in use."""
