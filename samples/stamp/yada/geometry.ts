// Coordinates are whole numbers, so a sign that rounding leaves in doubt can be settled with bigints.

/** The domain is the square from (0, 0) to (SIDE, SIDE). */
export const SIDE = 2 ** 40;

/** Well above the rounding error of either determinant, relative to the size of its terms. */
const DOUBT = 1e-14;

export interface Position {
  readonly x: number;
  readonly y: number;
}

/** Whether `p` lies strictly to the left of the line from `a` to `b`. */
export function isLeftOf(p: Position, a: Position, b: Position): boolean {
  const left = (a.x - p.x) * (b.y - p.y);
  const right = (a.y - p.y) * (b.x - p.x);
  if (Math.abs(left - right) > DOUBT * Math.abs(left)) return left > right;
  return BigInt(a.x - p.x) * BigInt(b.y - p.y) > BigInt(a.y - p.y) * BigInt(b.x - p.x);
}

/** Whether `p` lies strictly inside the circle through `a`, `b` and `c`, which run anticlockwise. */
export function isInCircumcircle(p: Position, a: Position, b: Position, c: Position): boolean {
  const ax = a.x - p.x;
  const ay = a.y - p.y;
  const bx = b.x - p.x;
  const by = b.y - p.y;
  const cx = c.x - p.x;
  const cy = c.y - p.y;
  const aa = ax * ax + ay * ay;
  const bb = bx * bx + by * by;
  const cc = cx * cx + cy * cy;
  const determinant = aa * (bx * cy - by * cx) + bb * (cx * ay - cy * ax) + cc * (ax * by - ay * bx);
  if (Math.abs(determinant) > DOUBT * (aa * bb + bb * cc + cc * aa)) return determinant > 0;
  return exactTerm(p, a, b, c) + exactTerm(p, b, c, a) + exactTerm(p, c, a, b) > 0n;
}

function exactTerm(p: Position, a: Position, b: Position, c: Position): bigint {
  const cross = BigInt(b.x - p.x) * BigInt(c.y - p.y) - BigInt(b.y - p.y) * BigInt(c.x - p.x);
  return (BigInt(a.x - p.x) ** 2n + BigInt(a.y - p.y) ** 2n) * cross;
}

/** Whether `p` lies inside the circle that has a diameter from `a` to `b`. */
export function isInDiametralCircle(p: Position, a: Position, b: Position): boolean {
  return (a.x - p.x) * (b.x - p.x) + (a.y - p.y) * (b.y - p.y) < 0;
}

export function midpoint(a: Position, b: Position): Position {
  return { x: Math.round((a.x + b.x) / 2), y: Math.round((a.y + b.y) / 2) };
}

export function circumcentre(a: Position, b: Position, c: Position): Position {
  const bb = squaredDistance(a, b);
  const cc = squaredDistance(a, c);
  const divisor = 2 * doubleArea(a, b, c);
  return {
    x: a.x + Math.round(((c.y - a.y) * bb - (b.y - a.y) * cc) / divisor),
    y: a.y + Math.round(((b.x - a.x) * cc - (c.x - a.x) * bb) / divisor),
  };
}

/** In degrees. It lies between the two longest sides. */
export function smallestAngle(a: Position, b: Position, c: Position): number {
  const ab = squaredDistance(a, b);
  const bc = squaredDistance(b, c);
  const ca = squaredDistance(c, a);
  const sine = doubleArea(a, b, c) / Math.sqrt(Math.max(ab * bc, bc * ca, ca * ab));
  return (Math.asin(sine) * 180) / Math.PI;
}

function squaredDistance(a: Position, b: Position): number {
  return (a.x - b.x) ** 2 + (a.y - b.y) ** 2;
}

function doubleArea(a: Position, b: Position, c: Position): number {
  return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
}
