"""Sites, targets, areas, obstacles, links and devices, as their files give them."""
