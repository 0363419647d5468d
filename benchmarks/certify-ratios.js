// Prints guaranteed / error of adaptive runs, as the tables of docs/guaranteed-bound.md: node benchmarks/certify-ratios.js [--solid] [part of a name]
import { readFileSync } from "node:fs";
import { run } from "../dist/index.js";

const fixture = (name) =>
  JSON.parse(readFileSync(new URL(`../fixtures/problems/${name}.json`, import.meta.url), "utf8"));
const swinging = (frequency) => ({
  domain: { rectangle: [0, 0, 1, 1], divisions: 4, shape: "triangle" },
  exact: `sin(${frequency}*pi*t) * sin(pi*x)^2 * sin(pi*y)^2`,
  endTime: 1,
});
const wave = { exact: "cos(2*t)*cos(2*x^2)*sin(2*y + 1)", endTime: 1 };
const reacting = (reaction, shape) => ({
  domain: { rectangle: [0, 0, 1, 1], shape },
  reaction,
  exact: "cos(2*t)*sin(pi*x)*sin(2*pi*y)",
  endTime: 1,
});
const PLANE = {
  "u₁": swinging(1),
  "moving bump": fixture("moving-bump"),
  "r^(2/3) L-shape": {
    domain: fixture("l-shape").domain,
    exact: "sin(pi*t) * (1-x^2) * (1-y^2) * (x^2+y^2)^(1/3) * sin(2*(atan2(-x-y, y-x) + 3*pi/4)/3)",
    boundary: [{ on: "all", dirichlet: 0 }],
    endTime: 1,
  },
  "u₃": swinging(20),
  "poor conductor": {
    domain: { rectangle: [0, 0, 1, 1] },
    diffusion: 1e-4,
    exact: "sin(t)*sin(pi*x)*sin(pi*y)",
    endTime: 6,
  },
  "Robin sides with k = 10⁸": {
    domain: { rectangle: [0, 0, 1, 1] },
    define: { u: "sin(pi*t)*cos(2*x + 1)*sin(3*y + 0.5)" },
    exact: "u",
    boundary: [{ on: "all", robin: { coefficient: 1e8, ambient: "u" } }],
    endTime: 1,
  },
  disc: { ...wave, domain: { polygon: { circle: [0.1, 0, 1] } } },
  ring: { ...wave, domain: { polygon: { circle: [0, 0, 1] }, holes: { bore: { circle: [0.1, 0, 0.4] } } } },
  cylinder: { ...wave, domain: { rectangle: [0, 0, 1, 1] }, axisymmetric: true },
  sphere: { ...wave, domain: { polygon: [[0, -1], { arc: [1, 0] }, [0, 1]] }, axisymmetric: true },
  "κ = 10⁴, quads": reacting(1e4, "quad"),
  "κ = 10⁶, quads": reacting(1e6, "quad"),
  "κ = 10⁴, triangles": reacting(1e4, "triangle"),
  "κ = 10⁶, triangles": reacting(1e6, "triangle"),
};

const onBothShapes = (name, problem) =>
  Object.entries({ hexahedra: "hexahedron", tetrahedra: "tetrahedron" }).map(([cells, shape]) => [
    `${name}, ${cells}`,
    { domain: { box: [0, 0, 0, 1, 1, 1], shape }, ...problem },
  ]);
const SOLID = Object.fromEntries([
  ...onBothShapes("steady mode", { exact: "sin(pi*x)*sin(pi*y)*sin(pi*z)" }),
  ...onBothShapes("steady wave, with its Dirichlet data", { exact: "sin(3*x + 2*y - z)" }),
  ...onBothShapes("swinging mode", { exact: "sin(pi*t)*sin(pi*x)*sin(pi*y)*sin(pi*z)", endTime: 1 }),
  ...onBothShapes("cooling through Robin sides", {
    exact: "exp(-3*t)*cos(x)*cos(y)*cos(z)",
    boundary: [
      { on: "all", neumann: 0 },
      { on: ["right", "back", "top"], robin: { coefficient: "tan(1)", ambient: 0 } },
    ],
    endTime: 0.5,
  }),
]);

const isSolid = process.argv.includes("--solid");
const [part = ""] = process.argv.slice(2).filter((word) => word !== "--solid");
const GOALS = isSolid ? ["25%", "4%", "1%"] : ["10%", "1%", "1%"];
console.log("| Problem | p = 1 | p = 2 | p = 3 |\n|---|---|---|---|");
for (const [name, problem] of Object.entries(isSolid ? SOLID : PLANE)) {
  if (!name.includes(part)) continue;
  const ratios = GOALS.map((maxError, i) => {
    const { guaranteed, error } = run({ ...problem, method: { degree: i + 1 }, control: { maxError } }).finish();
    return (guaranteed / error).toFixed(2);
  });
  console.log(`| ${name} | ${ratios.join(" | ")} |`);
}
