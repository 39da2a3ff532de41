"""What a notebook holds, and the driver that runs notebooks."""
