"""The dashboard's pages. Each defines `render()`, and `app.py` registers them."""
