// Prints the CPU time that `method.certify` adds to a whole process: node benchmarks/certify-cost.js [repeats] [--solid]
import { bump } from "./problems.js";
import { race, solve } from "./timing.js";

const REPORT = 'process.on("exit", () => console.error("cpu", process.cpuUsage().user + process.cpuUsage().system))';
const square = (shape) => ({ rectangle: [0, 0, 1, 1], divisions: 4, shape });
const smooth = { exact: "sin(pi*t) * sin(pi*x)^2 * sin(pi*y)^2", boundary: [{ on: "all", dirichlet: 0 }], endTime: 1 };
const PLANE = {
  "moving bump, adaptive": bump(1),
  "moving Dirichlet data, adaptive": {
    domain: square("triangle"),
    exact: "sin(3*x + 2*y - 4*t)",
    endTime: 1,
    method: { degree: 2 },
    control: { tolerance: 0.3 },
  },
  "u₁, fixed triangles of degree 1": {
    ...smooth,
    domain: square("triangle"),
    method: { degree: 1 },
    control: { steps: 40, level: 3 },
  },
  "u₁, fixed quads of degree 3": {
    ...smooth,
    domain: square("quad"),
    method: { degree: 3 },
    control: { steps: 25, level: 3 },
  },
  "Robin cooling, adaptive": {
    domain: square("quad"),
    initial: 1,
    boundary: [{ on: "all", robin: { coefficient: 5, ambient: 0 } }],
    endTime: 1,
    control: { tolerance: 0.1 },
  },
  "steady, fixed quads of degree 2": {
    domain: square("quad"),
    source: "exp(x*y)",
    boundary: [{ on: "all", dirichlet: 0 }],
    method: { degree: 2 },
    control: { level: 5 },
  },
};

/** With 60,000 to 180,000 unknowns. */
const cooling = (shape, degree, divisions) => [
  `${shape === "hexahedron" ? "hexahedra" : "tetrahedra"} of degree ${degree}`,
  {
    domain: { box: [0, 0, 0, 1, 1, 1], divisions, shape },
    initial: "cos(x)*cos(y)*cos(z)",
    boundary: [{ on: ["right", "back", "top"], robin: { coefficient: "tan(1)", ambient: 0 } }],
    endTime: 0.5,
    method: { degree, timeDegree: 1 },
    control: { steps: 8, level: 2 },
  },
];
const SOLID = Object.fromEntries([
  cooling("hexahedron", 2, 4),
  cooling("hexahedron", 4, 2),
  cooling("hexahedron", 6, 2),
  cooling("tetrahedron", 2, 3),
  cooling("tetrahedron", 4, 2),
]);

function cpuSeconds(problem, certify) {
  const flags = ["--import", `data:text/javascript,${encodeURIComponent(REPORT)}`];
  const { stderr } = solve({ ...problem, method: { ...problem.method, certify } }, ["--no-error"], flags);
  return Number(stderr.match(/cpu (\d+)/)[1]) / 1e6;
}

const repeats = Number(process.argv.slice(2).find((word) => word !== "--solid") ?? 3);
console.log("| Problem | Plain | Certified | Added |\n|---|---|---|---|");
for (const [name, problem] of Object.entries(process.argv.includes("--solid") ? SOLID : PLANE)) {
  const { plain, certified } = race(repeats, {
    plain: () => cpuSeconds(problem, false),
    certified: () => cpuSeconds(problem, true),
  });
  const added = Math.round(100 * (certified / plain - 1));
  console.log(`| ${name} | ${plain.toFixed(2)} s | ${certified.toFixed(2)} s | ${added}% |`);
}
