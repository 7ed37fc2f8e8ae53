"""What people get from a run: pages, LAS files, tables and exports.

A page is a list of sections made of `blocks`. Python says what a plot holds (`plots`), `packing`
embeds its numbers, and the scripts in `assets/` draw it in the browser.
"""
