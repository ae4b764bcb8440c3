"""The pages of the plan in use."""
