"""What a reader sees in a figure."""

import numpy as np

import wcsg
from wcsg.plans.plan import Plan


def planned(instance):
    return Plan.of(instance, wcsg.solve(instance, "pba"))


def trace(figure, name):
    """Return the last trace of this name, since an empty one before it may be the legend's key."""
    return [trace for trace in figure.data if trace.name == name][-1]


def legend(figure):
    return [trace.name for trace in figure.data if trace.name and trace.showlegend is not False]


def points(figure, name):
    found = trace(figure, name)
    return list(zip(found.x, found.y, strict=True))


def segments(figure, name):
    """Return the x of both ends of each line, from west to east."""
    return sorted(np.sort(np.reshape(trace(figure, name).x, (-1, 3))[:, :2]).tolist())


def hovers(figure, name):
    return list(trace(figure, name).hovertext)


def axis_titles(figure):
    return figure.layout.xaxis.title.text, figure.layout.yaxis.title.text
