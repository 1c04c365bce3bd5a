"""What several screens show.

- `sidebar` is made of `random_field`, `uploads`, `sensor_settings` and `ground_settings`.
- `refusals` lets an import go on past bad rows.
- `address` keeps the address bar on the current state, and `sharing` makes links and reports.
- `progress` shows a running job, and `tracing` the job that traces a field's sight lines and links.
- `origin` says when the plan on show is not the chosen algorithm's own.
- `rule_costs` shows what the rules cost, and `replay` a heuristic's steps.
- `options` has the controls whose values travel in links, and `widgets` the smallest pieces.
- `style` and `zoom` add CSS and a script to the browser's page.
"""
