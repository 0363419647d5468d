// What to say of words that users bring from other languages, from spreadsheets and from physics.
import { nearestName } from "../base/suggest.js";

const table = <T>(rows: readonly (readonly [string, T])[]): ReadonlyMap<string, T> =>
  new Map(rows.flatMap(([words, value]) => words.split(" ").map((word) => [word, value] as const)));

/** In lower case. */
const FOREIGN = table([
  ["and andalso", 'write "&&" for "and", as in x > 1 && y < 1'],
  ["or orelse", 'write "||" for "or", as in x < 0 || x > 1'],
  ["not", 'write "!" for "not", as in !(x > 1)'],
  ["xor", 'write (a) != (b) for "xor"'],
  [
    "if iif ifelse ifs then else elif elseif when where piecewise conditional",
    "write c ? a : b for a if c holds and b if not",
  ],
  ["heaviside step unitstep stepfun hstep theta", "write c ? a : b, as in x > 0 ? 1 : 0 for a unit step"],
  ["rect boxcar pulse square rectangle", "write c ? a : b, as in t > 1 && t < 2 ? 1 : 0 or mod(t, 2) < 1 ? 1 : 0"],
  [
    "dirac delta diracdelta",
    "write a narrow peak or box for a point source, as in hypot(x, y) < 0.01 ? 1/(pi*0.01^2) : 0",
  ],
  ["clamp clip", "write min(max(a, low), high)"],
  ["ramp relu", "write max(a, 0)"],
  ["rem fmod modulo", "write mod(a, b)"],
  ["interp interp1 interpolate lookup vlookup", 'give the points under "tables", and call the table by its name'],
]);
const INFIX = /^(and|or|not|xor|if|then|else)$/i;

/** In lower case, each with its size in SI units where that is a mere factor. */
const UNITS = table<number | undefined>([
  ["k c f degc degf degk oc deg degree degrees kelvin celsius fahrenheit percent", undefined],
  [
    "s sec secs second seconds m metre metres meter meters m2 m3 w watt watts j kg wm wm2 wm3 wmk btu cal kcal",
    undefined,
  ],
  ["ns nm", 1e-9],
  ["us μs um μm micron microns", 1e-6],
  ["ms mm g", 1e-3],
  ["cm", 1e-2],
  ["in inch inches", 0.0254],
  ["ft feet", 0.3048],
  ["km kw kj", 1e3],
  ["mw mj", undefined],
  ["min mins minute minutes", 60],
  ["h hr hrs hour hours", 3600],
  ["d day days", 86_400],
  ["week weeks", 604_800],
  ["yr year years", 31_536_000],
]);
export const NO_UNITS = "leave the unit out, and give all numbers in one consistent set of units";

const TEMPERATURE = /^(T|[uU]|[tT]emp|TEMP|[tT]emperature)$/;
const LINEAR =
  'data cannot depend on the temperature, since the equation is linear. The time is t, a constant needs "define", and convection is a robin condition';
const VARIABLES = table([
  ["time", "the time is t"],
  ["true false", "write 1 for true and 0 for false"],
  ["insulated adiabatic", "an insulated side is neumann: 0"],
]);

/** For two tokens with no operator between them, unless they are just a product. */
export function adviceBetween(
  previous: string,
  token: string,
  isDefined: (name: string) => boolean,
): string | undefined {
  const word = [token, previous].find((each) => INFIX.test(each) && !isDefined(each));
  if (word) return FOREIGN.get(word.toLowerCase());
  if (/^(mod|rem)$/i.test(token) && !isDefined(token)) return FOREIGN.get("rem");
  if (/^\d{1,3}$/.test(previous) && /^\d{3}(\.|$)/.test(token)) return "write no space between thousands";
  if (isDefined(token) || !UNITS.has(token.toLowerCase())) return undefined;
  return `${JSON.stringify(token)} seems to be a unit; ${NO_UNITS}`;
}

/** For a whole formula such as "1.5 h", its value in SI units. */
export function inSiUnits(text: string): string {
  const [, number, unit = ""] = /^\s*([\d.e+-]+)\s*(\p{L}+)\s*$/u.exec(text) ?? [];
  const value = Number(number) * (UNITS.get(unit.toLowerCase()) ?? Number.NaN);
  return Number.isFinite(value) ? `; in SI units this is ${Number(value.toPrecision(12))}` : "";
}

export const isUnit = (word: string): boolean => UNITS.has(word.toLowerCase());

/** `name` as up to four of `values` in a row, the last of which may be `last` instead. */
function factorsOf(name: string, values: readonly string[], last: readonly string[], most = 4): string[] | undefined {
  if (last.includes(name)) return [name];
  if (most === 1) return undefined;
  for (const first of values) {
    const rest = name.startsWith(first) && factorsOf(name.slice(first.length), values, last, most - 1);
    if (rest) return [first, ...rest];
  }
  return undefined;
}

const meant = (text: string): string => `did you mean ${JSON.stringify(text)}?`;

/** Every short name is one slip away from x, y, t or e, so only a change of case suggests a single letter. */
const misspelt = (name: string, known: readonly string[]): string | undefined =>
  nearestName(
    name,
    known.filter((other) => other.length > 1 || other.toLowerCase() === name.toLowerCase()),
  );

export function adviceOnName(
  name: string,
  values: readonly string[],
  functions: readonly string[],
  axes: readonly string[],
): string {
  if (TEMPERATURE.test(name)) return LINEAR;
  const factors = factorsOf(
    name,
    values.filter((value) => value !== "e"),
    values,
  );
  const nearest = misspelt(name, values);
  if (factors && (!nearest || name.length <= 3)) return meant(factors.join("*"));
  const applied = functions.find((callee) => name.startsWith(callee) && values.includes(name.slice(callee.length)));
  if (applied) return meant(`${applied}(${name.slice(applied.length)})`);
  if (/^.[23]$/.test(name) && [...axes, "t"].includes(name[0]))
    return `${meant(`${name[0]}^${name[1]}`)} A name of your own needs "define"`;
  if (/^z$/i.test(name) && !axes.includes("z"))
    return "the domain is plane, with the coordinates x and y; z belongs to a solid, such as a box";
  if (/^r$/i.test(name))
    return `for a distance from the origin, write hypot(${axes.join(", ")}), or give r under "define"`;
  const advice = VARIABLES.get(name.toLowerCase());
  if (advice) return advice;
  if (nearest) return meant(nearest);
  if (isUnit(name) && (name.length > 1 || /[KWJsm]/.test(name)))
    return `if it is a unit, ${NO_UNITS}; if not, give it under "define"`;
  return `use ${axes.join(", ")}, t, pi or a name from "define"`;
}

export function adviceOnFunction(name: string, values: readonly string[], functions: readonly string[]): string {
  if (TEMPERATURE.test(name)) return LINEAR;
  const advice = FOREIGN.get(name === "H" ? "heaviside" : name.toLowerCase());
  if (advice) return advice;
  const factors = factorsOf(
    name,
    values.filter((value) => value !== "e"),
    functions,
  );
  if (factors) return meant(`${factors.join("*")}(…)`);
  const nearest = nearestName(name, functions);
  return nearest ? meant(nearest) : `there are ${functions.join(", ")}`;
}
