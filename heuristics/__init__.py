"""The memetic engine and, for each problem, its operators, exact search and bounds."""
