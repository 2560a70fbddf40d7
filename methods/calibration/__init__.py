"""Calibration worksheets: readings in; factors, working and a verdict out."""
