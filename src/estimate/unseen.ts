/*
 * What the scheme's quadrature cannot see of the data, as part of the oscillation and of β in adaptive runs. It is
 * negligible where the data are resolved, and elsewhere makes the controller find a peak or a pulse of any width.
 */

import { bestSlopeError } from "../data/interpolation-error.js";
import { timeOrderOf } from "../data/patch.js";
import { sum } from "../linear/vectors.js";
import type { EnclosedData } from "../scheme/enclosed-data.js";
import type { Solve } from "../scheme/time-step.js";
import { pointsFor } from "../space/quadrature.js";
import type { DiscreteState } from "./discrete-state.js";
import { energySquares } from "./energy.js";
import { type Indicator, Tally } from "./indicator.js";
import { weightsOf } from "./weights.js";

/** ε overstates its error, so these terms must too if they are to compete with it. */
const GAIN = 5;

/** What is resolved on this share of a step is wide enough for the samples of β to notice. */
const NOTICED = 1 / 8;

const finite = (value: number): number => (value < Infinity ? value : 0);

/** The share of a remainder that lies well beyond its allowance. */
const beyond = (remainder: number, allowance: number): number => Math.max(0, 1 - (3 * allowance) / remainder) || 0;

export class Unseen {
  constructor(
    private readonly solve: Solve,
    private readonly now: DiscreteState,
    private readonly data: EnclosedData,
  ) {}

  /** Each cell's square. */
  inSpace(): Float64Array {
    const { data } = this;
    const { discretisation, form, boundaryValues } = this.solve;
    const { space } = discretisation;
    const { cellCount, boundaryCount, leftCell, faceMeasures, tables } = space;
    const points = pointsFor(tables.exactness);
    const weights = weightsOf(form);
    const [squares, masses] = [new Float64Array(cellCount), new Float64Array(cellCount)];
    const source = data.source.inSpace;
    for (let cell = 0; cell < cellCount; cell++) {
      const norm = finite(source.aliased[cell]) / Math.PI;
      if (norm > 0)
        squares[cell] = (weights.cell[cell] * norm * norm * space.measures[cell]) / space.volumes[cell] ** 2;
      masses[cell] = finite(source.mass[cell]);
    }
    // The source was integrated to within the allowance on purpose, so only what exceeds that counts.
    const share = beyond(Math.sqrt(sum(squares)) + data.weight * sum(masses), data.allowance);
    for (let cell = 0; cell < cellCount; cell++) {
      squares[cell] *= (GAIN * share) ** 2;
      masses[cell] *= share;
    }
    const inflow = data.inflow.inSpace;
    for (let face = 0; face < boundaryCount; face++) {
      const [cell, length, g, k] = [leftCell[face], faceMeasures[face], data.dirichlet[face], data.robin[face]];
      const first = face * tables.facePoints;
      const factor = discretisation.boundary.kinds[face] === "robin" ? (k?.patch.high ?? form.robin[first]) : 1;
      let norm = factor * GAIN * inflow.aliased[face];
      if (k)
        norm +=
          GAIN * length * k.patch.spaceError(points, k.depth) * Math.abs(boundaryValues[first] - this.now.jumps[first]);
      squares[cell] += finite((weights.fluxJump[face] * norm * norm * space.faceAreas[face]) / length ** 2);
      masses[cell] += finite(data.inflowWeights[face] * inflow.mass[face]);
      if (!g) continue;
      const slope = Math.max(...g.patch.axes.map((own) => bestSlopeError(own, points + 3, 2 ** -g.depth)));
      const value = g.patch.spaceError(points + 1, g.depth);
      squares[cell] +=
        GAIN ** 2 *
        (space.faceAreas[face] / length) *
        (form.diffusion.lambdaMax[cell] * finite(slope) ** 2 + form.penalty.sigma[face] * length * finite(value) ** 2);
    }
    // Masses add up, and each cell takes its share of the square of their sum.
    const total = sum(masses) * (GAIN * data.weight) ** 2;
    for (let cell = 0; cell < cellCount; cell++) squares[cell] += total * masses[cell];
    if (data.reaction.length > 0) {
      discretisation.context.heap.temporarily((scope) => {
        for (const [cell, square] of space.mass.squares(scope, this.now.vector).entries()) {
          const run = data.reaction[cell];
          if (run) squares[cell] += weights.cell[cell] * square * finite(run.patch.spaceError(points, run.depth)) ** 2;
        }
      });
    }
    const { diffusion } = data;
    if (!diffusion || !discretisation.context.diffusionVariesInSpace) return squares;
    return discretisation.context.heap.temporarily((scope) => {
      const energies = energySquares(scope, form, this.now.vector);
      for (let cell = 0; cell < cellCount; cell++) {
        const miss = diffusion.rough[cell]
          ? Math.sqrt(diffusion.lambdaMax[cell] - diffusion.lambdaMin[cell]) / 2
          : diffusion.spaceError(cell, points) / Math.sqrt(diffusion.lambdaMin[cell]);
        const relative = miss / Math.sqrt(form.diffusion.lambdaMin[cell]);
        squares[cell] += (GAIN * relative) ** 2 * energies[cell];
      }
      return squares;
    });
  }

  /** `seen` is what the samples show of the time error. */
  inTime(seen: number): number {
    const { data } = this;
    const { discretisation, form } = this.solve;
    const drifts = discretisation.context.formVariesInTime;
    const energy = drifts
      ? discretisation.context.heap.temporarily((scope) => sum(energySquares(scope, form, this.now.vector)))
      : 0;
    const cost = finite(data.timeCost(timeOrderOf(discretisation.context.problem.method), Math.sqrt(energy), NOTICED));
    return beyond(cost, Math.max(data.allowance, seen / 10)) * cost + GAIN * data.weight * data.sweptMass;
  }
}

/** An indicator with more squares, one for each cell. */
export function withSquares({ value, local }: Indicator, squares: Float64Array): Indicator {
  const tally = new Tally(local.length);
  tally.cells(local);
  return tally.norms(value * value + tally.cells(squares));
}
