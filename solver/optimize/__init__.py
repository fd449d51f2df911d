"""Ways to improve a solution. None of them knows whether it has a whole day or a part."""
