/** The rule of peers/p4est_cycle.c: split the squares that a moving circle cuts, or the cubes that a sphere does, down to a level. */
export function movingCircle(cycle, maxLevel, radius = 0.25) {
  const cx = 0.5 + 0.2 * Math.cos((2 * Math.PI * cycle) / 50);
  const cy = 0.5 + 0.2 * Math.sin((2 * Math.PI * cycle) / 50);
  const square = radius * radius;
  return ({ level, corners, cornerCount }) => {
    if (level >= maxLevel) return false;
    const isCube = cornerCount === 8;
    const opposite = isCube ? 18 : 4;
    const x0 = corners[0] - cx;
    const y0 = corners[1] - cy;
    const x1 = corners[opposite] - cx;
    const y1 = corners[opposite + 1] - cy;
    const nearX = Math.max(0, x0, -x1);
    const nearY = Math.max(0, y0, -y1);
    const nearZ = isCube ? Math.max(0, corners[2] - 0.5, 0.5 - corners[20]) : 0;
    const farX = Math.max(-x0, x1);
    const farY = Math.max(-y0, y1);
    const farZ = isCube ? Math.max(0.5 - corners[2], corners[20] - 0.5) : 0;
    return nearX * nearX + nearY * nearY + nearZ * nearZ <= square && square <= farX * farX + farY * farY + farZ * farZ;
  };
}
