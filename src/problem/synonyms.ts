// The words of textbooks and of other programs for our keys.
import { nearestName } from "../base/suggest.js";

export interface Synonym {
  /** Undefined for what a problem cannot have. */
  readonly key: string | undefined;
  readonly note?: string;
}

const CAPACITY = "It is the density times the specific heat";
const REACTION =
  "It is κ in a loss of κu per volume and time; for a loss of κ (u − ambient), add κ·ambient to the source";
const AXIS = 'Write "axisymmetric: true"; x is then the radius and y the axis';
const KINDS =
  'Write the kind as the key, as in "dirichlet: 20", "neumann: 0" or "robin: {coefficient: 10, ambient: 20}"';

/** A word may stand for several keys; the first is meant unless another fits where the word stands. */
// biome-ignore format: a table
const ROWS: readonly (readonly [key: string | undefined, words: string, note?: string])[] = [
  ["diffusion", "conductivity thermalconductivity conduction k lambda λ a diffusioncoefficient"],
  ["diffusion", "kappa κ", 'It is the conductivity; the κ of a term κu is "reaction"'],
  ["diffusion", "diffusivity thermaldiffusivity alpha α", 'It is the diffusivity if "capacity" is 1, and else the conductivity'],
  ["capacity", "density rho ρ specificheat specificheatcapacity heatcapacity cp c rhocp rhoc", CAPACITY],
  ["source", "heatsource generation heatgeneration heating load power forcing rhs f q", "It is the heat per volume and time"],
  ["reaction", "perfusion perfusionrate decay decayrate absorption sink loss heatloss reactionrate reactioncoefficient", REACTION],
  ["axisymmetric", "cylindrical axisymmetry axisym axial rotational rotationalsymmetry revolve revolved revolution spherical rz coordinates", AXIS],
  ["initial", "temperature initialtemperature initialcondition initialvalue starttemperature ic u0 t0"],
  ["exact", "solution exactsolution analytic analytical"],
  ["dirichlet", "temperature fixed fixedtemperature temp t u"],
  ["dirichlet", "type kind value condition", KINDS],
  ["neumann", "flux heatflux heatflow flow q power gradient", "It is the heat that enters per area and time"],
  ["neumann", "insulated adiabatic insulation symmetry", 'An insulated side is "neumann: 0"'],
  ["robin", "convection convective film cooling newton mixed", 'Write "robin: {coefficient: 10, ambient: 20}"'],
  ["coefficient", "h htc k alpha α heattransfercoefficient filmcoefficient"],
  ["ambient", "temperature ambienttemperature tinf tamb tambient text uinf t value outside fluid"],
  ["on", "side sides edge edges face faces at location wall"],
  ["boundary", "bc bcs boundaries boundarycondition boundaryconditions conditions"],
  ["domain", "geometry mesh grid"],
  ["regions", "material materials layers subdomains"],
  ["define", "parameters params constants variables vars definitions functions"],
  ["endTime", "time duration tend tmax tfinal finaltime totaltime stoptime t"],
  ["maxStep", "dt timestep stepsize tau", 'Or give "steps" for equal steps'],
  ["maxError", "accuracy error precision goal"],
  ["degree", "order p"],
  ["divisions", "nx ny elements resolution"],
  ["rectangle", "width height length square"],
  ["gmsh", "file msh"],
  ["file", "csv path"],
  ["points", "data values"],
  ["periodic", "period repeat cyclic"],
  ["probes", "points sensors monitors thermocouples"],
  ["name", "title label"],
  ["region", "material name label"],
  ["void", "cavity cut subtract remove empty"],
  ["box", "cube cuboid brick"],
  [undefined, "radiation emissivity", "the equation is linear, so give radiation as a robin condition with the coefficient 4εσT³ at a typical T"],
  [undefined, "velocity advection", "there is no transport by a flow; for convection at a surface, give a robin condition"],
  [undefined, "unit units", "no units are named; give all numbers in one consistent set of them"],
];

const SYNONYMS = ROWS.flatMap(([key, words, note]) => words.split(" ").map((word) => ({ word, key, note })));
const LONG_WORDS = SYNONYMS.map(({ word }) => word).filter((word) => word.length > 6);

/** What `name` may mean, the likeliest first. With `loosely`, it may be misspelt too. */
export function synonymsOf(name: string, loosely: boolean): Synonym[] {
  const plain = name.toLowerCase().replace(/[\s_-]/g, "");
  const meant = loosely && plain.length > 6 ? nearestName(plain, LONG_WORDS) : plain;
  return SYNONYMS.filter(({ word }) => word === meant);
}
