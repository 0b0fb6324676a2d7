"""Self-contained HTML: a file that opens offline and prints, or the same page in a notebook."""

from .document import notebook_html, write_html
from .pages import Page, page_of

__all__ = ["Page", "notebook_html", "page_of", "write_html"]
