// Bodies in three dimensions.
import type { Example } from "./example.js";

// biome-ignore format: coordinates read best in a row
export const SOLIDS: Record<string, Example> = {
  "iso-10211-4": {
    description: "An iron bar through a layer of insulation: validation case 4 of ISO 10211 (a solid)",
    spec: {
      domain: {
        blocks: [
          { region: "insulation", box: [0, 0, 0, 1, 0.2, 1] },
          { region: "bar", box: [0.45, 0, 0.475, 0.55, 0.6, 0.525] },
        ],
      },
      regions: { insulation: { diffusion: 0.1 }, bar: { diffusion: 50 } },
      boundary: [
        { name: "outside", where: "y == 0", robin: { coefficient: 10, ambient: 0 } },
        { name: "inside", where: "y >= 0.2", robin: { coefficient: 10, ambient: 1 } },
      ],
      method: { degree: "auto" },
      control: { maxError: "2%" },
      output: { probes: [[0.5, 0, 0.5]] },
    },
    notes: {
      "domain.blocks": "Each box is [x0, y0, z0, x1, y1, z1], in m. A later block replaces an earlier one.",
      regions: "Conductivities in W/(m K).",
      boundary: "The standard gives a heat flow of 0.540 W. The cut edges of the insulation pass none.",
      "output.probes": "The warmest point outside, for which the standard gives 0.805.",
    },
  },
  fichera: {
    description: "A cube without one octant, singular along three edges and at their corner (a solid)",
    spec: {
      domain: { blocks: [{ box: [-1, -1, -1, 1, 1, 1] }, { void: true, box: [0, 0, 0, 1, 1, 1] }] },
      source: 1,
      method: { degree: "auto" },
      control: { maxError: "3%" },
      output: { probes: [[-0.5, -0.5, -0.5]] },
    },
    notes: {
      "domain.blocks": "The Fichera corner. A void takes its box out of the blocks before it.",
      source: "With no boundary given, all faces are held at 0.",
      "output.probes": "Here u is 0.1094.",
    },
  },
  "cube-quench": {
    description: "A hot steel cube that is plunged into water (a solid)",
    spec: {
      domain: { box: [0, 0, 0, 0.025, 0.025, 0.025] },
      diffusion: 30,
      capacity: "7850*600",
      initial: 850,
      boundary: [{ on: ["right", "back", "top"], robin: { coefficient: 2000, ambient: 40 } }],
      endTime: 60,
      method: { degree: "auto" },
      control: { maxError: "1%" },
      output: { probes: [[0, 0, 0]] },
    },
    notes: {
      "domain.box": "An eighth of a cube of 50 mm, from its centre outwards, in m.",
      diffusion: "Conductivity in W/(m K).",
      capacity: "Density times specific heat, in J/(m^3 K).",
      boundary: "No heat crosses the other three sides, which are planes of symmetry.",
      "output.probes": "The centre. By the Fourier series it ends at 228.015.",
    },
  },
};
