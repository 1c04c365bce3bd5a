"""Reading one header, number, unit, angle or position."""
