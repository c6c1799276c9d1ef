"""Worker processes, which run jobs within limits of time and memory."""
