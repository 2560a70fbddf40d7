"""What a method declares: its checks, its variants and its report's contents."""
