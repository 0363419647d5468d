import type { Scope } from "../base/heap.js";
import { memo } from "../base/memo.js";
import { OswaldAveraging } from "../space/averaging.js";
import type { Discretisation } from "./discretisation.js";
import { timeCache } from "./time-cache.js";

const averagingsOf = memo((discretisation: Discretisation) =>
  timeCache(discretisation.scope, discretisation.context.diffusionVariesInTime, (scope, t) => {
    return new OswaldAveraging(
      scope,
      discretisation.space,
      discretisation.conforming,
      discretisation.diffusionAt(scope, t).lambdaMax,
    );
  }),
);

/** Weighted with a♯, since the better conductor pays more to move. */
export const averagingAt = (scope: Scope, discretisation: Discretisation, t: number): OswaldAveraging =>
  averagingsOf(discretisation)(scope, t);
