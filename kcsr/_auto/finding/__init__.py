"""Finding the cuts: windows on a fixed grid, their measures, and the network that reads them."""
