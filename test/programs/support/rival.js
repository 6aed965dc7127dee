// A second thread that moves only when it is told to, so that a test can force one schedule.
// Plain JavaScript, so that it does not depend on the compiler under test.
import { getEnvironmentData, MessageChannel, receiveMessageOnPort, Worker, workerData } from "node:worker_threads";
import { pack, unpack } from "ts-atomic";
import { mark } from "ts-atomic/abi";

const [MAIN, RIVAL, DONE] = [0, 1, 2];
const PATIENCE_MS = 30_000;
/** More than an attempt takes before it runs serially, so a rival that is held up has tried every path. */
const MOST_SLEEPS = 300;

const turn = workerData?.turn ?? new Int32Array(new SharedArrayBuffer(8));
const sleepsLeft = turn.subarray(1);
const actions = [];
let port = workerData?.port;

function giveTurn(to) {
  Atomics.store(turn, 0, to);
  Atomics.notify(turn, 0);
}

function waitWhile(holder, giveUp = () => false) {
  for (const deadline = Date.now() + PATIENCE_MS; Atomics.wait(turn, 0, holder, 1) !== "not-equal";) {
    if (giveUp()) return false;
    if (Date.now() > deadline) throw new Error("The other thread never gave its turn back");
  }
  return true;
}

function startRival() {
  const { port1, port2 } = new MessageChannel();
  new Worker(process.argv[1], { workerData: { turn, port: port2 }, transferList: [port2] }).unref();
  return port1;
}

export function action(body) {
  const index = actions.push(body) - 1;
  return (...args) => {
    port ??= startRival();
    giveTurn(RIVAL);
    port.postMessage(pack({ index, args }));
    waitWhile(RIVAL);
  };
}

export function resume() {
  Atomics.store(sleepsLeft, 0, MOST_SLEEPS);
  if (Atomics.load(turn, 0) === MAIN) giveTurn(RIVAL);
  return waitWhile(RIVAL, () => Atomics.load(sleepsLeft, 0) === 0);
}

export function suspend() {
  giveTurn(MAIN);
  waitWhile(MAIN);
}

export function finish() {
  while (Atomics.load(turn, 0) !== DONE) resume();
  const outcome = unpack(receiveMessageOnPort(port).message);
  if ("threw" in outcome) throw outcome.threw;
  return outcome.returned;
}

/** The runtime sleeps only while it waits for another thread, and that one is waiting for this. */
function countSleeps() {
  const { wait } = Atomics;
  const heap = getEnvironmentData("ts-atomic").buffer;
  Atomics.wait = (array, ...rest) =>
    array.buffer === heap && Atomics.load(sleepsLeft, 0) > 0 ? Atomics.sub(sleepsLeft, 0, 1) : wait(array, ...rest);
}

export function serve() {
  countSleeps();
  port.on("message", (message) => {
    const { index, args } = unpack(message);
    suspend();
    try {
      port.postMessage(pack({ returned: actions[index](...args) }));
    } catch (threw) {
      port.postMessage(pack({ threw }));
    }
    giveTurn(DONE);
  });
}

export const disguise = (fn) => mark((...args) => fn(...args));

const notes = [];
export const keep = (event) => void notes.push(event);
export const takeNotes = () => notes.splice(0);
