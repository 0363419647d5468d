"""Reads the last frame of a series with VTK, and prints as JSON what VTK makes of it."""
import json
import random
import sys
from pathlib import Path
from xml.etree import ElementTree

from vtkmodules.vtkCommonCore import reference, vtkPoints
from vtkmodules.vtkCommonDataModel import vtkPolyData, vtkStaticCellLocator
from vtkmodules.vtkFiltersCore import vtkProbeFilter
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

folder = Path(sys.argv[1])
frames = list(ElementTree.parse(folder / "solution.pvd").iter("DataSet"))
for frame in frames:
    ElementTree.parse(folder / frame.get("file"))
    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(folder / frame.get("file")))
    reader.Update()
grid = reader.GetOutput()
solution, flux = (grid.GetPointData().GetArray(name) for name in ("solution", "flux"))
random.seed(1)
dimension = grid.GetCell(0).GetCellDimension()


def anywhere(size):
    return [size * random.random() if axis < dimension else 0 for axis in range(3)]


# VTK's own shape functions, at a point inside each cell: the place, u and the flux.
inside = []
for index in range(grid.GetNumberOfCells()):
    cell = grid.GetCell(index)
    nodes = [cell.GetPointId(k) for k in range(cell.GetNumberOfPoints())]
    place, weights = [0.0] * 3, [0.0] * len(nodes)
    cell.EvaluateLocation(reference(0), anywhere(1 / dimension), place, weights)
    columns = [(solution, 0)] + [(flux, axis) for axis in range(dimension)]
    inside.append(place[:dimension] + [sum(w * array.GetComponent(n, k) for w, n in zip(weights, nodes)) for array, k in columns])


def outline(cell):
    """Many points around a cell, by the same shape functions."""
    corners = [(0, 0), (1, 0), (0, 1)] if cell.GetNumberOfEdges() == 3 else [(0, 0), (1, 0), (1, 1), (0, 1)]
    for (a, b), (c, d) in zip(corners, corners[1:] + corners[:1]):
        for k in range(400):
            place, weights = [0.0] * 3, [0.0] * cell.GetNumberOfPoints()
            cell.EvaluateLocation(reference(0), [a + (c - a) * k / 400, b + (d - b) * k / 400, 0], place, weights)
            yield place


area = 0
for index in range(grid.GetNumberOfCells() if dimension == 2 else 0):
    ring = list(outline(grid.GetCell(index)))
    area += sum(p[0] * q[1] - p[1] * q[0] for p, q in zip(ring, ring[1:] + ring[:1])) / 2

# VTK's probe, which must also find the cell: the place and u.
points = vtkPoints()
points.SetDataTypeToDouble()
for _ in range(200):
    points.InsertNextPoint(anywhere(1))
targets = vtkPolyData()
targets.SetPoints(points)
probe = vtkProbeFilter()
probe.SetInputData(targets)
probe.SetSourceData(grid)
# The default search starts from the nearest node, and loses its way beside a hanging face.
low, high = grid.GetCellData().GetArray("level").GetRange()
if low < high:
    probe.SetCellLocatorPrototype(vtkStaticCellLocator())
probe.Update()
probed = probe.GetOutput().GetPointData().GetArray("solution")


def names(data):
    return [data.GetArrayName(k) for k in range(data.GetNumberOfArrays())]


json.dump(
    {
        "times": [float(frame.get("timestep")) for frame in frames],
        "types": sorted({grid.GetCellType(k) for k in range(grid.GetNumberOfCells())}),
        "cellData": names(grid.GetCellData()),
        "fieldData": names(grid.GetFieldData()),
        "levels": [low, high],
        "inside": inside,
        "area": area,
        "probed": [[*points.GetPoint(k)[:dimension], probed.GetValue(k)] for k in range(200)],
    },
    sys.stdout,
)
