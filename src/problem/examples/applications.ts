// Heat problems in SI units, with temperatures in degrees Celsius.
import type { Example } from "./example.js";

const micrometres = (value: number): number => Math.round(1e6 * value) / 1e6;

// biome-ignore format: coordinates read best in a row
const box = (x0: number, y0: number, x1: number, y1: number): number[][] => [[x0, y0], [x1, y0], [x1, y1], [x0, y1]];

// biome-ignore format: one row for the underside, and one per fin
const HEAT_SINK_IN_MM = [
  [0, 0], [15, 0], [27, 0], [42, 0],
  [42, 30], [40, 30], [40, 5],
  [32, 5], [32, 30], [30, 30], [30, 5],
  [22, 5], [22, 30], [20, 30], [20, 5],
  [12, 5], [12, 30], [10, 30], [10, 5],
  [2, 5], [2, 30], [0, 30],
];

const MAX_ERROR = "The run ends with a guaranteed bound of at most this share of the solution's norm.";

export const APPLICATIONS: Record<string, Example> = {
  "two-material-wall": {
    description: "An insulated concrete wall through a day of frost",
    spec: {
      domain: {
        polygon: box(0, 0, 0.3, 0.1),
        sides: [null, "outside", null, "inside"],
        regions: { concrete: box(0, 0, 0.2, 0.1), insulation: box(0.2, 0, 0.3, 0.1) },
      },
      define: { hour: 3600 },
      regions: {
        concrete: { diffusion: 1.7, capacity: "2300*880" },
        insulation: { diffusion: 0.04, capacity: "100*1030" },
      },
      initial: 20,
      boundary: [
        { on: "inside", robin: { coefficient: 7.7, ambient: 20 } },
        { on: "outside", robin: { coefficient: 25, ambient: "20 - 30*min(1, t/(4*hour))" } },
      ],
      endTime: "24*hour",
      method: { degree: "auto" },
      control: { maxError: "2%" },
      // biome-ignore format: coordinates read best in a row
      output: { probes: [[0, 0.05], [0.2, 0.05], [0.3, 0.05]] },
    },
    notes: {
      "domain.polygon": "A strip through the wall, in m.",
      "domain.sides": "Side i runs from point i to the next. Those without a condition are insulated.",
      regions: "Conductivity in W/(m K), and density times specific heat in J/(m^3 K).",
      initial: "In degrees Celsius.",
      boundary: "Heat transfer coefficients in W/(m^2 K). Outside, the air cools to -10 within four hours.",
      "control.maxError": MAX_ERROR,
      "output.probes": "The inner surface, the joint and the outer surface.",
    },
  },
  "heat-sink": {
    description: "A finned aluminium heat sink on a chip, cooled by air (steady)",
    spec: {
      domain: {
        polygon: HEAT_SINK_IN_MM.map((point) => point.map((mm) => micrometres(mm / 1000))),
        sides: {
          chip: 1,
          underside: [0, 2],
          fins: Array.from({ length: HEAT_SINK_IN_MM.length - 3 }, (_, i) => i + 3),
        },
      },
      diffusion: 200,
      boundary: [
        { on: "chip", neumann: 40000 },
        { on: "fins", robin: { coefficient: 40, ambient: 25 } },
      ],
      method: { degree: "auto" },
      control: { maxError: "0.5%" },
      // biome-ignore format: coordinates read best in a row
      output: { probes: [[0.021, 0], [0.001, 0.03]] },
    },
    notes: {
      "domain.polygon": "The cross-section, in m.",
      "domain.sides": "Side i runs from point i to the next. The underside has no condition, so it is insulated.",
      diffusion: "Conductivity in W/(m K). With no endTime, the problem is steady.",
      boundary: "The chip gives 40 kW/m^2; air at 25 degrees Celsius takes 40 W/(m^2 K).",
      "control.maxError": MAX_ERROR,
      "output.probes": "Above the chip, and the tip of an outer fin.",
    },
  },
  "plate-with-holes": {
    description: "A steel plate with a hot pipe between two cooling channels (steady)",
    spec: {
      domain: {
        polygon: box(0, 0, 0.2, 0.1),
        holes: {
          pipe: { circle: [0.1, 0.05, 0.02] },
          supply: { circle: [0.04, 0.035, 0.01] },
          return: { circle: [0.16, 0.065, 0.01] },
        },
      },
      diffusion: 45,
      boundary: [
        { on: "pipe", dirichlet: 180 },
        { on: "supply", robin: { coefficient: 2000, ambient: 15 } },
        { on: "return", robin: { coefficient: 2000, ambient: 30 } },
        { on: "outer", robin: { coefficient: 10, ambient: 20 } },
      ],
      method: { degree: "auto" },
      control: { maxError: "1%" },
      // biome-ignore format: coordinates read best in a row
      output: { probes: [[0.1, 0.1], [0, 0.05]] },
    },
    notes: {
      "domain.polygon": "In m. The whole outline is named outer.",
      "domain.holes": "Each hole is a circle [x, y, r] or a polygon, and its name is a part of the boundary.",
      diffusion: "Conductivity in W/(m K). With no endTime, the problem is steady.",
      boundary: "Temperatures in degrees Celsius, heat transfer coefficients in W/(m^2 K).",
      "control.maxError": MAX_ERROR,
    },
  },
  "moving-torch": {
    description: "A torch that runs along a steel sheet and is switched off",
    spec: {
      domain: { rectangle: [0, 0, 0.1, 0.05], divisions: [8, 4] },
      define: {
        power: 800,
        thickness: 0.004,
        radius: 0.006,
        speed: 0.005,
        off: 12,
        distance2: "(x - 0.02 - speed*t)^2 + (y - 0.025)^2",
      },
      diffusion: 45,
      capacity: "7850*470",
      source: "t <= off ? 2*power/(pi*radius^2*thickness) * exp(-2*distance2/radius^2) : 0",
      initial: 20,
      boundary: [{ on: ["left", "right", "bottom", "top"], robin: { coefficient: 20, ambient: 20 } }],
      endTime: 20,
      breakpoints: ["off"],
      method: { degree: "auto" },
      control: { maxError: "5%" },
      // biome-ignore format: coordinates read best in a row
      output: { probes: [[0.05, 0.025], [0.05, 0.035]], times: [4, 8, 12, 16, 20] },
    },
    notes: {
      "domain.rectangle": "The sheet from above, in m. Its faces lose no heat.",
      define: "In W, m and s.",
      diffusion: "Conductivity in W/(m K).",
      capacity: "Density times specific heat, in J/(m^3 K).",
      source: "A Gaussian spot, in W/m^3. A formula with ?: needs its quotes.",
      initial: "In degrees Celsius.",
      breakpoints: "The source jumps here, so a step ends here.",
      "control.maxError": MAX_ERROR,
      "output.probes": "On the torch's path, and 10 mm beside it.",
    },
  },
};
