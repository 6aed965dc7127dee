import { atomically, spawn, stats } from "ts-atomic";
import { Board } from "./board.js";
import { Dispatcher } from "./dispatcher.js";
import { route } from "./router.js";
import { cellUnder, COLOURS, drawBoard, element, outline, showCounts, showProblem } from "./view.js";
import { drawMaze, WIDTH } from "./walls.js";

const BEAT_MS = 200;

const cells = drawMaze();
const board = atomically(() => new Board(WIDTH, cells));
const dispatcher = new Dispatcher(board);
const wiresByWorker = COLOURS.map(() => 0);
let isPaused = false;

async function collect(): Promise<never> {
  for (;;) wiresByWorker[(await dispatcher.collect()).worker]++;
}

async function beat(): Promise<never> {
  for (;;) {
    if (!isPaused) await dispatcher.order(element<HTMLInputElement>("pace").valueAsNumber);
    await new Promise((resolve) => setTimeout(resolve, BEAT_MS));
    const crossings = await dispatcher.crossings();
    element("audit").textContent = `${dispatcher.wires.size} wires, ${crossings} crossings`;
    showCounts(stats(), wiresByWorker);
  }
}

async function run(): Promise<void> {
  const workers = COLOURS.map((_, worker) => spawn(route, board, worker));
  await Promise.all([...workers, collect(), beat()]);
}

const walls = outline(cells);
requestAnimationFrame(function frame(now) {
  drawBoard(walls, dispatcher.wires.values(), now);
  requestAnimationFrame(frame);
});

element("maze").onclick = (event) => dispatcher.pullOut(cellUnder(event));
element("pause").onclick = () => {
  isPaused = !isPaused;
  element("pause").textContent = isPaused ? "Resume" : "Pause";
};
showCounts(stats(), wiresByWorker);
run().catch(showProblem);
