/** Edits from `a` to `b`; swapping two neighbours counts as one. */
function editDistance(a: string, b: string): number {
  let older: number[] = [];
  let old = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(old[j] + 1, row[j - 1] + 1, old[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) row[j] = Math.min(row[j], older[j - 2] + 1);
    }
    [older, old] = [old, row];
  }
  return old[b.length];
}

const LONGEST_COMPARED = 100;

/** The candidate that `name` most likely misspells or shortens, if any is close. */
export function nearestName(name: string, candidates: Iterable<string>): string | undefined {
  const plain = (text: string): string => text.slice(0, LONGEST_COMPARED).toLowerCase();
  const given = plain(name);
  let nearest: string | undefined;
  let least = Infinity;
  for (const candidate of candidates) {
    const known = plain(candidate);
    const [shorter, longer] = given.length < known.length ? [given, known] : [known, given];
    const distance = editDistance(given, known);
    const misspelt = distance < longer.length && distance <= Math.max(1, Math.round(longer.length / 3));
    const contained = shorter.length >= 3 && (longer.startsWith(shorter) || longer.endsWith(shorter));
    // Of two that are equally near, the one that was typed whole wins.
    const rank = distance - (contained ? 0.5 : 0);
    if ((misspelt || contained) && rank < least) [nearest, least] = [candidate, rank];
  }
  return nearest;
}
