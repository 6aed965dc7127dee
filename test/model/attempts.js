// Turns the events of one thread into attempts: what each read from outside itself, what it wrote, and its fate.

class Attempt {
  /** Pairs of a variable and a value. */
  reads = [];
  writes = [];
  /** How many of the reads vouched code or an exception has shown to the program. */
  exposed = 0;
  /** `committed`, `aborted`, or `unknown` if its thread stopped between the end of the body and that of the commit. */
  fate = "aborted";
  end = Infinity;
  isIrrevocable = false;
  wasRunAgain = false;

  constructor(thread, start) {
    Object.assign(this, { thread, start });
  }

  copy() {
    return Object.assign(new Attempt(), this, { reads: [...this.reads], writes: [...this.writes] });
  }

  read(variable, value) {
    const own = this.writes.findLast(([written]) => written === variable);
    // Having missed its own write is a read of what can be nowhere.
    if (own === undefined || own[1] !== value) this.reads.push([own === undefined ? variable : -1, value]);
  }
}

export function attemptsIn(events) {
  const attempts = [];
  let [start, current, child] = [0, undefined, undefined];
  /** Where the reads and writes stood as each open block began. */
  const marks = [];

  function finish(attempt, time, fate = attempt.fate) {
    attempts.push(Object.assign(attempt, { end: time, fate }));
  }

  function enter(thread, depth, time) {
    if (depth === 0) {
      if (current !== undefined) finish(Object.assign(current, { wasRunAgain: true }), time, "aborted");
      current = new Attempt(thread, start);
    } else if (depth < marks.length) {
      // The nested block runs again by itself.
      finish(current.copy(), time);
      [current.reads.length, current.writes.length] = marks[depth];
      current.exposed = Math.min(current.exposed, current.reads.length);
    }
    marks.length = depth;
    marks.push([current.reads.length, current.writes.length]);
  }

  for (const { thread, event, a, b, time } of events) {
    // An open child that is not followed by its end may have committed all the same.
    if (child !== undefined) finish(child, time, event === "open" && b === 0 ? "committed" : "unknown");
    child = undefined;

    if (event === "begin") start = time;
    else if (event === "enter") enter(thread, a, time);
    else if (event === "read") current.read(a, b);
    else if (event === "write") current.writes.push([a, b]);
    else if (event === "exposed") current.exposed = current.reads.length;
    else if (event === "irrevocable") current.isIrrevocable = true;
    else if (event === "ready") current.fate = "unknown";
    else if (event === "leave") marks.length = a;
    else if (event === "undo") current.writes.length = marks.splice(a)[0][1];
    else if (event === "open" && b !== 0) child = Object.assign(new Attempt(thread, time), { writes: [[a, b]] });
    else if (event === "end") current = finish(current, time, "committed");
    else if (event === "overflow" && current !== undefined) current = finish(current, time);
  }
  if (child !== undefined) finish(child, Infinity, "unknown");
  if (current !== undefined) finish(current, Infinity);
  return attempts;
}
