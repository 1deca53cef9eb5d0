"""What values mean and how they are spelled: dates, lists, numbers, and the repairs that have one reading."""
