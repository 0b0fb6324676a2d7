"""The memetic algorithm, dynamic programme and bounds of loading."""
