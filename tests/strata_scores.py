import numpy as np


def age_misfit(estimate, truth, border=6):
    """The rms error in samples, once the levels have been given the best true ages."""
    estimate, truth = (each[(slice(border, -border),) * 3].ravel() for each in (estimate, truth))
    groups = np.array_split(np.argsort(estimate), 60)
    levels, ages = ([np.median(each[group]) for group in groups] for each in (estimate, truth))
    return np.sqrt(np.mean((truth - np.interp(estimate, levels, ages)) ** 2))
