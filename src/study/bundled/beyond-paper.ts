// Experiments that the paper leaves out. See docs/experiments.md.
import type { StudySpec } from "../schema.js";

/** N divisions of the side and M steps; the cells of level 1 come and go. */
const CHANGING_MESH = {
  domain: { rectangle: [0, 0, 1, 1], divisions: "N", shape: "triangle" },
  define: { N: 8, M: 40 },
  diffusion: "1 + 0.5*sin(2*pi*t)",
  exact: "sin(pi*t) * sin(pi*x)^2 * sin(pi*y)^2",
  endTime: 1,
  method: { degree: 1, penalty: 40, dualNorm: "l2" },
  control: { steps: "M" },
};

export const BEYOND_PAPER: Record<string, StudySpec> = {
  orders: {
    description: "Order p in h for degrees 1 to 3, on a steady problem: a study to start from",
    problem: { domain: { rectangle: [0, 0, 1, 1], divisions: 4 }, exact: "sin(pi*x)^2 * sin(pi*y)^2" },
    vary: { degree: [1, 2, 3], level: [0, 1, 2, 3] },
    show: ["error", "estimate"],
  },
  "l-shape-uniform": {
    description: "The order 0.544 of uniform meshes on the L-shape, with the paper's u2 held at its peak",
    problem: "l-shape",
    set: {
      endTime: null,
      exact: "(x^2-1)^2 * (y^2-1)^2 * (x^2+y^2)^(z/2) * g",
      degree: 2,
      penalty: 80,
      dualNorm: "l2",
    },
    vary: { level: [1, 2, 3, 4, 5, 6, 7] },
    show: ["error", "elliptic", "oscillation"],
  },
  "l-shape-adaptive": {
    description: "Adaptive against uniform meshes on the L-shape, by the work that an error costs",
    problem: "l-shape",
    against: "work",
    show: ["error", "estimate"],
    parts: [
      { name: "uniform", set: { tau: "h" }, vary: { level: [1, 2, 3, 4, 5] } },
      { name: "adaptive", vary: { tolerance: [8, 4, 2, 1, 0.5] } },
    ],
  },
  "mesh-change": {
    description:
      "The indicators of mesh change on a moving and an alternating mesh, with a diffusion that varies in time",
    problem: CHANGING_MESH,
    vary: {
      level: { moving: "abs(x - 0.25 - 0.5*t) < 0.2", alternating: "cos(pi*M*t) < 0" },
      transfer: ["projection", "interpolation"],
    },
    show: ["error", "gamma", "delta", "zetaMesh"],
    parts: [
      { name: "in h", vary: { "define.N": [4, 8, 16, 32] }, along: "define.N" },
      { name: "in tau", vary: { "define.M": [40, 80, 160, 320] }, along: "define.M" },
    ],
  },
};
