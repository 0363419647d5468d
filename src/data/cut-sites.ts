import type { Scope } from "../base/heap.js";
import { LoadCover, type Request } from "./load-cover.js";

/** Finds the sites that a jump or kink of a datum cuts at a time, where a Gauss rule would be wrong in the first digit. */
export function cutSites(
  scope: Scope,
  request: Pick<Request, "sites" | "tables" | "pieceOf" | "data">,
): (t: number) => LoadCover {
  const cutting = request.data.flatMap((datum) => datum?.terms() ?? []).filter(({ field }) => field.mayCut);
  const moves = cutting.some(({ field }) => field.formula.variesInTime);
  let last: { readonly t: number; readonly cover: LoadCover } | undefined;
  return (t) => {
    if (!last || (moves && last.t !== t)) last = { t, cover: new LoadCover(scope, { ...request, span: [t, t] }) };
    return last.cover;
  };
}
