"""What service contracts add to a calendar: deadlines, calendar periods, long jobs, shared sites and cover."""
