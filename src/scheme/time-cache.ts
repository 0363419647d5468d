import type { Scope } from "../base/heap.js";

/** Keeps what varies in time while the caller's scope lives, and what does not while `owner` does. */
export function timeCache<T>(
  owner: Scope,
  varies: boolean,
  make: (scope: Scope, t: number) => T,
): (scope: Scope, t: number) => T {
  const known = new Map<number, T>();
  return (caller, t) => {
    const [key, scope] = varies ? [t, caller] : [0, owner];
    if (!known.has(key)) {
      known.set(key, make(scope, t));
      scope.defer(() => known.delete(key));
    }
    return known.get(key) as T;
  };
}
