"""Ways to lay out a journey plan other than one row for each customer and one column for each fact."""
