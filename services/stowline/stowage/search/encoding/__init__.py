"""A problem as the kernel's arrays, and back."""
