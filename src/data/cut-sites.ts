import type { Scope } from "../base/heap.js";
import { LoadCover, type Request } from "./load-cover.js";

/** The scheme and β ask for the same few times of a step. */
const MOST_TIMES = 12;

/** Finds the sites that a jump or kink of a datum cuts at a time, where a Gauss rule would be wrong in the first digit. */
export function cutSites(
  scope: Scope,
  request: Pick<Request, "sites" | "tables" | "pieceOf" | "data">,
): (t: number) => LoadCover {
  const cutting = request.data.flatMap((datum) => datum?.terms() ?? []).filter(({ field }) => field.mayCut);
  const moves = cutting.some(({ field }) => field.formula.variesInTime);
  const covers = new Map<number, LoadCover>();
  return (t) => {
    const key = moves ? t : 0;
    const cover = covers.get(key) ?? new LoadCover(scope, { ...request, span: [t, t] });
    if (covers.size >= MOST_TIMES && !covers.has(key)) covers.clear();
    covers.set(key, cover);
    return cover;
  };
}
