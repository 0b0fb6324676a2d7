"""Lets a notebook show an outcome as its report."""

from importlib import import_module


class ShownInNotebooks:
    def _repr_html_(self) -> str:
        # Looked up on use, since reports lie above this layer and are slow to import.
        html: str = import_module("..reports.html", __package__).notebook_html(self)
        return html
