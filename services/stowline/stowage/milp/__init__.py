"""The method of Puisa (2018): grids of cells, each cell's route to the quay, and a model for SCIP."""
