"""A generated road network in the shape of Vienna and the country around it."""
