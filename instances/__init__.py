"""What each problem is: its data, solution, checker, file formats and generator.

The public classes of a problem are in its sub-package, such as `linewright.instances.sequencing`.
"""
