"""wcsg's own formats, the exports, and the store of saved work.

`documents` opens and saves problems and plans, through `instance_json`, `ground_json`, `plan_json`,
`node_link` and `graphml`. `link` packs the same into a URL, and `saved_state` into the `store`.
`sensor_lists` reads sensors to score, `results_csv` holds an experiment's rows, and `exporting`
writes a plan for other programs. `records` and `writing` hold what these share.
"""
