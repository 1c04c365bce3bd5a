"""The Field `page`, whose tabs are the `importer`, the `editor` and the `devices`.

The importer shows a `file_box` for each file, and the editor changes the field with its `tools`.
The editor and the devices have `tables` that apply each change at once.
"""
