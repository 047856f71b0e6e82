"""What people decide about results: reviews, the queue and the month's close."""
