"""The script that Streamlit runs.

It has a folder of its own because Streamlit takes a `pages` folder beside the script for a set
of scripts, and would run them without the application around them.
"""

from dashboard.app import main

main()
