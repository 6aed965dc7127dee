// Drawing. Nothing here is in a transaction.
import type { Stats } from "ts-atomic";
import { WALL, type Wire } from "./board.js";
import { HEIGHT, WIDTH } from "./walls.js";

export const COLOURS = ["#5cc8ff", "#ffc857", "#ff7ab6", "#7be495"];
const SCALE = 16;
const GROWTH_MS = 450;

export const element = <E extends HTMLElement>(id: string): E => document.getElementById(id) as E;

const canvas = Object.assign(element<HTMLCanvasElement>("maze"), { width: WIDTH * SCALE, height: HEIGHT * SCALE });
const pen = canvas.getContext("2d")!;
const firstSeen = new WeakMap<Wire, number>();

const centreOf = (cell: number): [number, number] => [(cell % WIDTH) + 0.5, Math.floor(cell / WIDTH) + 0.5];

export function cellUnder({ offsetX, offsetY }: MouseEvent): number {
  const size = canvas.clientWidth / WIDTH;
  return Math.floor(offsetY / size) * WIDTH + Math.floor(offsetX / size);
}

export function outline(cells: readonly number[]): Path2D {
  const walls = new Path2D();
  cells.forEach((held, cell) => held === WALL && walls.rect(cell % WIDTH, Math.floor(cell / WIDTH), 1, 1));
  return walls;
}

function drawWire(wire: Wire, now: number): void {
  if (!firstSeen.has(wire)) firstSeen.set(wire, now);
  const grown = wire.path.slice(0, 1 + (wire.path.length * (now - firstSeen.get(wire)!)) / GROWTH_MS);
  pen.strokeStyle = pen.fillStyle = COLOURS[wire.worker];
  pen.beginPath();
  for (const cell of grown) pen.lineTo(...centreOf(cell));
  pen.stroke();
  for (const end of [wire.path[0], wire.path.at(-1)!]) {
    pen.beginPath();
    pen.arc(...centreOf(end), 0.44, 0, 2 * Math.PI);
    pen.fill();
  }
}

export function drawBoard(walls: Path2D, wires: Iterable<Wire>, now: number): void {
  pen.setTransform(SCALE, 0, 0, SCALE, 0, 0);
  pen.fillStyle = "#0b0f17";
  pen.fillRect(0, 0, WIDTH, HEIGHT);
  pen.fillStyle = "#313c54";
  pen.fill(walls);
  Object.assign(pen, { lineWidth: 0.3, lineJoin: "round", lineCap: "round" });
  for (const wire of wires) drawWire(wire, now);
}

function showBars(id: string, counts: Record<string, number>, colours: readonly string[]): void {
  const most = Math.max(1, ...Object.values(counts));
  const rows = Object.entries(counts).flatMap(([name, count], row) => {
    const [term, bar, figure] = ["dt", "dd", "dd"].map((tag) => document.createElement(tag));
    term.textContent = name;
    bar.className = "bar";
    bar.style.cssText = `--share: ${(100 * count) / most}%; --colour: ${colours[row % colours.length]}`;
    figure.textContent = count.toLocaleString("en-US");
    return [term, bar, figure];
  });
  element(id).replaceChildren(...rows);
}

export function showCounts({ commits, aborts }: Stats, wiresByWorker: readonly number[]): void {
  showBars("commits", { Fast: commits.htm, Software: commits.stm, Serial: commits.serial }, ["#a9b8ff"]);
  showBars("aborts", { Conflict: aborts.conflict, Capacity: aborts.capacity, Waiting: aborts.retry }, ["#ff9b7a"]);
  showBars("workers", Object.fromEntries(wiresByWorker.map((count, i) => [`Worker ${i + 1}`, count])), COLOURS);
}

export function showProblem(error: unknown): void {
  Object.assign(element("problem"), { hidden: false, textContent: String(error) });
  element("audit").textContent = "Stopped.";
}
