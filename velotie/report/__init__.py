"""The HTML report, tables and exports, made from stored results."""
