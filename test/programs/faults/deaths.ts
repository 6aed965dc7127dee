// Each way to die, at a point where it does the most harm, and then a few kills at random: deaths.js <seed> [shares]
// With a number of shares, the seed also picks the one share of the cases that hardly depend on the engine.
import assert from "node:assert/strict";
import { atomically, configure, retry, spawn } from "ts-atomic";
import { cases, isRefusal, same, thrownBy } from "../support/cases.js";
import { liveBytes, sleepers } from "./heap.js";
import { everyoneElseIsGone, kill, killRescuer, ordersFor, stage, start, type Way } from "./killing.js";
import { mayBlockParent, randomPlan, seeded } from "./plans.js";
import { KEEPSAKE_BYTES, play, victim } from "./roles.js";
import { blockUntil, eventually, raise, Signal } from "./signals.js";
import { audit, Lane } from "./world.js";

const [seed, shares = 1] = process.argv.slice(2).map(Number);

const STALL_MS = 20_000;
configure({ stallMs: STALL_MS });

const { commits } = stage.world;
const bytesAtFirst = liveBytes();

const dieHoldingLock = (way: Way, isParentBlocked = mayBlockParent, hasBystander = false) =>
  kill({ way, workload: "everything", halfway: { fuse: 1, holdsLock: true }, isParentBlocked, hasBystander });

const spread = Object.entries({
  async "terminate(), with the parent in its event loop"() {
    assert.ok((await dieHoldingLock("terminate", false)).wasCommitting);
  },

  async "a worker that is only slow is named, and goes on to commit"() {
    const [orders, before] = [ordersFor("everything", { trap: "block", holdsLock: true }), commits[Lane.Victim]];
    const { started: worker, ended } = await start(orders, (orders) => play("victim", orders));
    raise(orders.signals, Signal.Go);
    blockUntil(orders.signals, Signal.Trapped);
    configure({ stallMs: 100 });
    const error = thrownBy(() => audit(stage));
    configure({ stallMs: STALL_MS });
    isRefusal(error, "STALLED", new RegExp(`^Thread ${worker.threadId} has held`));
    raise(orders.signals, Signal.Release);
    same([(await ended).error, commits[Lane.Victim]], ["", before + 1]);
    audit(stage);
  },

  "process.exit, beside another worker": () => dieHoldingLock("process.exit", mayBlockParent, true),
  async "while a test's fake timers have stopped the date"() {
    const { now } = Date;
    Date.now = () => 0;
    for (let kills = 0; kills < 2; kills++) await dieHoldingLock("terminate");
    Date.now = now;
  },

  "an uncaught error": () => dieHoldingLock("uncaught error"),
  "the memory limit": () => dieHoldingLock("memory limit"),
  "a piscina abort": () => dieHoldingLock("piscina abort"),
  "the death of the worker that started it": () => dieHoldingLock("its parent's death"),

  async "spawn's terminate(), of a worker that sleeps in retry"() {
    const orders = ordersFor("waiting");
    const { started: thread } = await start(orders, (orders) => ({ ...spawn(victim, orders) }));
    raise(orders.signals, Signal.Go);
    await eventually("it sleeps", () => sleepers() === 1);
    await thread.terminate();
    await everyoneElseIsGone();
    same(sleepers(), 0);
  },

  async "in the initialiser of a static field"() {
    const [first, second] = [ordersFor("transfer", { trap: "block" }), ordersFor("transfer")];
    const claimant = await start(first, (orders) => play("loadsStatic", orders));
    const next = await start(second, (orders) => play("loadsStatic", orders));
    raise(first.signals, Signal.Go);
    blockUntil(first.signals, Signal.Trapped);
    raise(second.signals, Signal.Go);
    void claimant.started.terminate();
    if (mayBlockParent) blockUntil(second.signals, Signal.Release);
    same([(await next.ended).error, second.signals[Signal.Acknowledged]], ["", 7]);
    await everyoneElseIsGone();
  },
});

await cases({
  ...Object.fromEntries(spread.filter((_, index) => index % shares === seed % shares)),

  "terminate(), with the parent waiting for the lock": () => dieHoldingLock("terminate"),
  async "just before it wakes its parent, which the next commit then does"() {
    if (!mayBlockParent) return;
    const [orders, before, { world }] = [ordersFor("transfer"), commits[Lane.Victim], stage];
    world.isVictimsTurn = false;
    const { ended } = await start(orders, (orders) => play("failedWaker", orders));
    play("secondWaker", orders);
    blockUntil(orders.signals, Signal.Go);
    const since = performance.now();
    atomically(() => void (commits[Lane.Victim] === before && !world.isVictimsTurn && retry()), {
      timeoutMs: STALL_MS,
    });
    assert.ok(performance.now() - since < STALL_MS, "Only the timeout woke it");
    same([(await ended).error, orders.signals[Signal.Trapped]], ["", 1]);
    audit(stage);
    await everyoneElseIsGone();
  },

  async "a survivor that dies while it recovers"() {
    if (!mayBlockParent) return;
    await killRescuer(true);
  },

  async "in a collection, and at random moments"() {
    const random = seeded(seed);
    await kill({ way: "terminate", workload: "allocation", aim: "collection", isParentBlocked: mayBlockParent });
    for (let kills = 0; kills < 2; kills++) await kill(randomPlan(random, "terminate"));
  },

  "what the dead held has been reclaimed"() {
    const growth = liveBytes() - bytesAtFirst;
    assert.ok(growth < KEEPSAKE_BYTES, `${growth} more bytes are alive`);
  },
});
