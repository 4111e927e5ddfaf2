"""Comments, activity and sharing."""
