/** The rule of peers/p4est_cycle.c: split the squares that a moving circle cuts, down to a level. */
export function movingCircle(cycle, maxLevel) {
  const cx = 0.5 + 0.2 * Math.cos((2 * Math.PI * cycle) / 50);
  const cy = 0.5 + 0.2 * Math.sin((2 * Math.PI * cycle) / 50);
  return ({ level, corners }) => {
    if (level >= maxLevel) return false;
    const x0 = corners[0] - cx;
    const y0 = corners[1] - cy;
    const x1 = corners[4] - cx;
    const y1 = corners[5] - cy;
    const nearX = Math.max(0, x0, -x1);
    const nearY = Math.max(0, y0, -y1);
    const farX = Math.max(-x0, x1);
    const farY = Math.max(-y0, y1);
    return nearX * nearX + nearY * nearY <= 0.0625 && 0.0625 <= farX * farX + farY * farY;
  };
}
