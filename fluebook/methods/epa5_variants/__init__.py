"""Tools for a method that is written as Method 5 with exceptions."""
