"""The `wcsg` command."""
