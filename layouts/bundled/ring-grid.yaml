# A ring of 20 unit lanes round a 5 x 3 grid, with load, unload and M1 to M6.
format: 1
ring_grid: {columns: 7, rows: 5, machines: 6}
