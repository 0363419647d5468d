// The experiments in three dimensions. See docs/experiments.md.
import type { StudySpec } from "../schema.js";

const CUBE = [0, 0, 0, 1, 1, 1];
const WAVE = "sin(pi*x) * sin(pi*y) * sin(pi*z)";

export const SOLID: Record<string, StudySpec> = {
  "solid-orders": {
    description: "Order p in h for degrees 1 to 3, on hexahedra and on tetrahedra",
    problem: { domain: { box: CUBE }, exact: WAVE },
    vary: { shape: ["hexahedron", "tetrahedron"], degree: [1, 2, 3], level: [1, 2, 3] },
    show: ["error", "estimate"],
  },
  "solid-mesh-change": {
    description: "The indicators of mesh change in a cube, on a moving and an alternating mesh",
    problem: {
      domain: { box: CUBE, divisions: "N" },
      define: { N: 4, M: 20 },
      diffusion: "1 + 0.5*sin(2*pi*t)",
      exact: `sin(pi*t) * ${WAVE}`,
      endTime: 1,
      method: { degree: 1, dualNorm: "l2" },
      control: { steps: "M" },
    },
    vary: { level: { moving: "abs(x - 0.25 - 0.5*t) < 0.25", alternating: "cos(pi*M*t) < 0" } },
    show: ["error", "gamma", "delta", "zetaMesh"],
    parts: [
      { name: "in h", vary: { "define.N": [2, 4, 8] }, along: "define.N" },
      { name: "in tau", vary: { "define.M": [20, 40, 80] }, along: "define.M" },
    ],
  },
  fichera: {
    description: "Adaptive against uniform meshes at the Fichera corner, by the unknowns that a bound costs",
    problem: "fichera",
    set: { degree: 2, certify: true },
    against: "dofs",
    show: ["guaranteed"],
    parts: [
      { name: "uniform", vary: { level: [0, 1, 2, 3] } },
      { name: "adaptive", vary: { maxError: ["12%", "6%", "3%", "1.5%"] } },
    ],
  },
};
