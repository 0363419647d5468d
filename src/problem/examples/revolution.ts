// Bodies of revolution, in SI units with temperatures in degrees Celsius.
import type { Example } from "./example.js";

export const REVOLUTION: Record<string, Example> = {
  "quenched-billet": {
    description: "A hot steel cylinder that is plunged into water (a body of revolution)",
    spec: {
      domain: { rectangle: [0, 0, 0.025, 0.05] },
      axisymmetric: true,
      diffusion: 30,
      capacity: "7850*600",
      initial: 850,
      boundary: [{ on: ["top", "right"], robin: { coefficient: 2000, ambient: 40 } }],
      endTime: 60,
      method: { degree: "auto" },
      control: { maxError: "1%" },
      // biome-ignore format: coordinates read best in a row
      output: { probes: [[0, 0], [0.025, 0], [0.025, 0.05]] },
    },
    notes: {
      "domain.rectangle": "The upper half of a billet 50 mm across and 100 mm long, from its axis outwards, in m.",
      axisymmetric: "x is the radius and y the axis. Heat flows are in W, for all that the rectangle sweeps.",
      diffusion: "Conductivity in W/(m K).",
      capacity: "Density times specific heat, in J/(m^3 K).",
      boundary: "The axis takes no condition, and no heat crosses the middle plane at the bottom.",
      "output.probes": "The centre, the middle of the skin, and the edge.",
    },
  },
};
