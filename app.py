"""The dashboard's entry point. Start it with `qcore`, or with `streamlit run app.py`."""

from qcore.ui import shell

shell.run()
