import type { ControllerState, LimitName, PilotAnswer, Plan, QuantitiesState, StepRecord } from "./state.js";
import type { Accepted } from "./stepper.js";

/** An accepted step of the real pass, with the rest of the run's state. */
export interface Advance extends Accepted {
  readonly records: readonly StepRecord[];
  readonly plan?: Plan;
  readonly controller?: ControllerState;
  readonly pilots?: readonly PilotAnswer[];
  readonly quantities?: QuantitiesState;
  readonly attempt: number;
}

export interface Progress {
  /** The number of the pilot pass, from 1; 0 in the real pass. In a steady problem every solve but the last is a pilot. */
  readonly pilot: number;
  readonly t: number;
  readonly cells: number;
}

export interface Ending {
  /** What kept the run from its tolerance, or null if it is met. */
  readonly limit: LimitName | null;
  /** The tolerance in absolute terms; null for a prescribed run. */
  readonly goal: number | null;
}

/** One way to get through a problem. It yields after every solve, with nothing if there is no news. */
export type Driver = Generator<Advance | Progress | undefined, Ending>;
