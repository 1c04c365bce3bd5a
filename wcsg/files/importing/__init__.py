"""From the tables and maps that people have to an instance."""
