"""The Budget page. `page` has the curve, and `resilience` the failures and alternatives."""
