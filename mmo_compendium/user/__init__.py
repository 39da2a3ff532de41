"""Users' own work: their studies, their comparisons and their files."""
