"""The Compare page.

- `page` has three tabs: `algorithms`, `kept` plans, and `scoring` any plan.
- `difference` shows where two plans differ, for the first two tabs.
"""
