"""The Compare page. `page` has three tabs: `algorithms`, `kept` plans and `scoring` any plan."""
