// Examples with a known solution.
import type { Example } from "./example.js";

// biome-ignore format: coordinates read best in a row
const L_SHAPE = {
  vertices: [[-1, -1], [0, -1], [-1, 0], [0, 0], [1, 0], [-1, 1], [0, 1], [1, 1]],
  cells: [[0, 1, 3], [0, 3, 2], [2, 3, 5], [3, 6, 5], [3, 4, 7], [3, 7, 6]],
};
const ANGLE = "atan2(-x-y, y-x) + 3*pi/4";

const NOTES = {
  cells: "Triangles or quads, as vertex numbers from 0.",
  angle: "The angle around the inner corner, from 0 to 3*pi/2.",
  exact: "The source and the initial and boundary values are derived from this, and the true error is measured.",
  tolerance: "The goal for the error estimate. maxError would ask for a guaranteed bound instead.",
};

export const BENCHMARKS: Record<string, Example> = {
  "l-shape": {
    description: "An L-shaped domain whose solution is singular at the inner corner",
    spec: {
      domain: L_SHAPE,
      define: {
        z: 0.544483736782464,
        w: "3*pi/2",
        phi: ANGLE,
        g: "(sin((z-1)*w)/(z-1) - sin((z+1)*w)/(z+1)) * (cos((z-1)*phi) - cos((z+1)*phi)) - (sin((z-1)*phi)/(z-1) - sin((z+1)*phi)/(z+1)) * (cos((z-1)*w) - cos((z+1)*w))",
      },
      exact: "sin(pi*t) * (x^2-1)^2 * (y^2-1)^2 * (x^2+y^2)^(z/2) * g",
      endTime: 1,
      method: { degree: 2 },
      control: { tolerance: 0.5 },
    },
    notes: {
      "domain.cells": NOTES.cells,
      "define.z": "The solution grows like r^z from the corner.",
      "define.phi": NOTES.angle,
      exact: NOTES.exact,
      "control.tolerance": "This source is not square-integrable, so no bound can be guaranteed; see l-shape-corner.",
    },
  },
  "l-shape-corner": {
    description: "The r^(2/3) singularity of an L-shaped domain, with a guaranteed error bound",
    spec: {
      domain: L_SHAPE,
      define: { phi: ANGLE, corner: "(x^2+y^2)^(1/3) * sin(2*phi/3)" },
      exact: "sin(pi*t) * (1-x^2) * (1-y^2) * corner",
      boundary: [{ on: "all", dirichlet: 0 }],
      endTime: 1,
      method: { degree: "auto" },
      control: { maxError: "5%" },
    },
    notes: {
      "domain.cells": NOTES.cells,
      "define.phi": NOTES.angle,
      "define.corner": "This part is harmonic, so the source stays square-integrable.",
      exact: "The source and the initial value are derived from this, and the true error is measured.",
      "control.maxError": "The run ends with a guaranteed bound of at most this share of the solution's norm.",
    },
  },
  smooth: {
    description: "A smooth solution on the unit square, for checking orders of convergence",
    spec: {
      domain: { rectangle: [0, 0, 1, 1], divisions: [4, 4], shape: "triangle" },
      exact: "sin(pi*t) * sin(pi*x)^2 * sin(pi*y)^2",
      endTime: 1,
      method: { degree: "auto" },
      control: { maxError: "5%" },
    },
    notes: {
      exact: NOTES.exact,
      control: "For a uniform mesh and equal steps, write steps: 40 and level: 1 instead.",
    },
  },
  "moving-bump": {
    description: "A bump that circles the square; the mesh follows it and coarsens behind it",
    spec: {
      domain: { rectangle: [0, 0, 1, 1], divisions: [4, 4], shape: "quad" },
      define: { cx: "0.5 + 0.25*cos(2*pi*t)", cy: "0.5 + 0.25*sin(2*pi*t)" },
      exact: "exp(-200*((x-cx)^2 + (y-cy)^2)) * 16*x*(1-x)*y*(1-y)",
      endTime: 1,
      method: { degree: 2 },
      control: { tolerance: 1 },
    },
    notes: { define: "The centre of the bump.", exact: NOTES.exact, "control.tolerance": NOTES.tolerance },
  },
  quench: {
    description: "A hot square whose sides are suddenly cooled; the steps grow as it settles",
    spec: {
      domain: { rectangle: [0, 0, 1, 1], divisions: [2, 2], shape: "quad" },
      initial: 1,
      boundary: [{ on: "all", dirichlet: 0 }],
      endTime: 0.1,
      method: { degree: 2 },
      control: { tolerance: 1 },
      output: { probes: [[0.5, 0.5]] },
    },
    notes: {
      boundary: "From the first instant all sides are held at 0.",
      "control.tolerance": NOTES.tolerance,
      "output.probes": "The series solution ends at 0.225138 here.",
    },
  },
  "nafems-t3": {
    description: "The NAFEMS T3 benchmark: a steel wall with an oscillating surface temperature",
    spec: {
      domain: { rectangle: [0, 0, 0.1, 0.02], divisions: [5, 1], shape: "quad" },
      diffusion: 35,
      capacity: "7200*440.5",
      boundary: [
        { on: "left", dirichlet: 0 },
        { on: "right", dirichlet: "100*sin(pi*t/40)" },
      ],
      endTime: 32,
      control: { tolerance: "1%" },
      output: { probes: [[0.08, 0.01]] },
    },
    notes: {
      "domain.rectangle": "x0, y0, x1, y1 in m.",
      diffusion: "Conductivity in W/(m K).",
      capacity: "Density times specific heat, in J/(m^3 K).",
      boundary: "Temperatures in degrees Celsius. Top and bottom are left out, so they are insulated.",
      endTime: "In s.",
      "output.probes": "The series solution ends at 36.603 here.",
    },
  },
};
