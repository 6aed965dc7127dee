import { FREE, WALL } from "./board.js";

const ROOM = 10;
const [COLUMNS, ROWS] = [12, 7];
/** How often a wall that the maze could keep is opened too, which gives wires more than one way. */
const SHORTCUTS = 0.12;

export const WIDTH = COLUMNS * ROOM + 1;
export const HEIGHT = ROWS * ROOM + 1;

/** Kruskal's algorithm: opens walls in random order, each if it parts rooms that are not yet connected. */
export function drawMaze(): number[] {
  const isWall = (cell: number): boolean => (cell % WIDTH) % ROOM === 0 || Math.floor(cell / WIDTH) % ROOM === 0;
  const cells = Array.from({ length: WIDTH * HEIGHT }, (_, cell): number => (isWall(cell) ? WALL : FREE));
  let groups = Array.from({ length: COLUMNS * ROWS }, (_, room) => room);
  const walls = groups.flatMap((room) => {
    const [x, y] = [room % COLUMNS, Math.floor(room / COLUMNS)];
    const corner = y * ROOM * WIDTH + x * ROOM;
    const west = { room, other: room - 1, corner, step: WIDTH, rank: Math.random() };
    const north = { room, other: room - COLUMNS, corner, step: 1, rank: Math.random() };
    return [...(x > 0 ? [west] : []), ...(y > 0 ? [north] : [])];
  });
  for (const { room, other, corner, step } of walls.sort((a, b) => a.rank - b.rank)) {
    const [kept, merged] = [groups[room], groups[other]];
    if (kept === merged && Math.random() > SHORTCUTS) continue;
    groups = groups.map((group) => (group === merged ? kept : group));
    for (let i = 1; i < ROOM; i++) cells[corner + i * step] = FREE;
  }
  return cells;
}
