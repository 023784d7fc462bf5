"""The numerical solvers under ISO and CML: antitonic regression, minimum cuts, Newton steps."""
