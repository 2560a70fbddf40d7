"""In-stack PM10 and PM2.5 cyclones, sampled at a constant rate."""

from methods.published.cyclones.epa import METHOD_201A, OTM_27
from methods.published.cyclones.iso import ISO_25597

METHODS = (METHOD_201A, OTM_27, ISO_25597)
