"""Spreadsheets: one layer that reads tables as people keep them, and a module for each problem."""
