"""Random instances and enumeration, shared by the tests."""
