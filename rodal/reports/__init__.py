"""What people read and check, made from the warehouse."""
