import type { Problem } from "../problem/problem.js";
import { pointsFor } from "../space/quadrature.js";

/** How finely a run integrates. */
export interface Integration {
  /** The degrees that are exact in space: for the scheme and the indicators, and for `error`, which they would see too little of. */
  readonly exactness: number;
  readonly errorExactness: number;
  /** The Gauss points of a step, for the same two. */
  readonly instants: number;
  readonly errorInstants: number;
  /** Whether the scheme encloses the data, to find what its points miss. */
  readonly findsData: boolean;
  /** In steps up to this long, β may take the data as linear in time. */
  readonly linearSteps: number;
}

/** Steps this many times shorter than the run are taken to see the data as linear. */
const SHORT_STEPS = 64;

/** A prescribed mesh need not resolve the data, and its figures are compared to several digits, so its rules are finer. */
export function integrationOf({ domain, method, control, endTime = 0 }: Problem): Integration {
  const { quadrature, degree, timeDegree, sourceInTime, timeIndicator } = method;
  const findsData = control.kind === "adaptive";
  if (quadrature !== undefined) {
    const instants = Math.max(pointsFor(quadrature), timeDegree + 2);
    return {
      exactness: quadrature,
      errorExactness: quadrature,
      instants,
      errorInstants: instants,
      findsData,
      linearSteps: 0,
    };
  }
  // On a curved cell or a twisted solid even the mass matrix is no polynomial of a low degree.
  const exactness =
    2 * degree +
    (findsData && !domain.roots.bends && !(domain.roots.dimension === 3 && domain.roots.isWeighted) ? 2 : 4);
  const instants = timeDegree + (findsData ? 2 : 3);
  const linear = findsData && timeDegree === 0 && sourceInTime === "endpoint" && timeIndicator === "energy";
  const linearSteps = linear ? endTime / SHORT_STEPS : 0;
  return {
    exactness,
    errorExactness: exactness + 2,
    instants,
    errorInstants: instants + 1 + timeDegree,
    findsData,
    linearSteps,
  };
}
