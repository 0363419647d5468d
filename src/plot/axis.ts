import { formatNumber, superscript } from "./text.js";

export interface Tick {
  readonly value: number;
  /** Empty for a minor tick. */
  readonly label: string;
}

export interface Axis {
  readonly low: number;
  readonly high: number;
  readonly ticks: readonly Tick[];
  /** 0 at `low` and 1 at `high`. */
  share(value: number): number;
}

/** The least of 1, 2, 5 times a power of ten that is at least `rough`. */
export function roundStep(rough: number): number {
  const decade = 10 ** Math.floor(Math.log10(rough));
  return decade * ([1, 2, 5].find((factor) => factor * decade >= rough * (1 - 1e-9)) ?? 10);
}

/** At most `count` + 1 round values within the range, with enough digits to tell them apart. */
export function linearTicks(low: number, high: number, count: number, leastStep = 0): Tick[] {
  const step = Math.max(leastStep, roundStep((high - low) / count));
  const first = Math.ceil(low / step - 1e-9);
  const length = Math.floor(high / step + 1e-9) - first + 1;
  if (!(length >= 1 && length <= count + 2)) return [{ value: low, label: formatNumber(low, 6) }];
  const digits = Math.min(17, 2 + Math.max(0, Math.ceil(Math.log10(Math.max(-low, high) / step))));
  return Array.from({ length }, (_, i) => (first + i) * step).map((value) => ({
    value,
    label: formatNumber(value, digits),
  }));
}

export function logTicks(low: number, high: number, count: number): Tick[] {
  const decades = Math.log10(high) - Math.log10(low);
  if (decades < 0.8) return linearTicks(low, high, count);
  const stride = Math.ceil(decades / (count + 1));
  const ticks: Tick[] = [];
  for (let power = Math.floor(Math.log10(low)); power <= Math.log10(high) + 1e-9; power++) {
    for (let digit = 1; digit <= (decades < 6 ? 9 : 1); digit++) {
      const value = Number(`${digit}e${power}`);
      if (value < low * (1 - 1e-9) || value > high * (1 + 1e-9) || (decades > 30 && power % stride !== 0)) continue;
      if (decades < 2) ticks.push({ value, label: [1, 2, 5].includes(digit) ? formatNumber(value) : "" });
      else ticks.push({ value, label: digit === 1 && power % stride === 0 ? `10${superscript(power)}` : "" });
    }
  }
  return ticks;
}

/** An axis that holds `least` to `most`, with a `margin` (a share of the range) at both ends. */
export function fitAxis(least: number, most: number, log: boolean, count: number, margin: number): Axis {
  if (!(least <= most)) return fitAxis(log ? 1 : 0, log ? 10 : 1, log, count, 0);
  const [forward, back] = log ? [Math.log10, (power: number) => 10 ** power] : [Number, Number];
  const [a, b] = [forward(least), forward(most)];
  const flat = most - least <= 1e-9 * Math.max(-least, most);
  const room = flat ? (log ? 0.5 : Math.abs(a) / 10 || 1) : margin * (b - a);
  const [from, to] = [a - room, b + room];
  const [low, high] = [back(from), back(to)];
  const ticks = (log ? logTicks : linearTicks)(low, high, count);
  return {
    low,
    high,
    // Round steps may leave too few to read a value by.
    ticks: log || ticks.length >= 3 ? ticks : linearTicks(low, high, 2 * count),
    share: (value) => (forward(value) - from) / (to - from),
  };
}
