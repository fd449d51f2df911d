"""The Streamlit pages: they show and ask, and decide nothing."""
