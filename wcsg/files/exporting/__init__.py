"""A plan in the formats that installers, map tools and graph tools read."""
