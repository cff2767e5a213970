"""From grids of cells to bookings: the steps behind `cargo_list.read_cargo_list`."""
