"""What results say: pass rates, agreement with labels, trust, comparisons and filters."""
