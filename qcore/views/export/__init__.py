"""The files to take away: network, report, script and spreadsheet."""
