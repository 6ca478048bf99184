"""The configuration, the plug-ins it finds, and what must run again."""
