// Random scenarios. Only the main thread, which never waits and never dies, is sure to write what others wait for.
import { scramble } from "../../build/runtime/testing/scheduler/schedule.js";

export function generate(seed, memory) {
  let state = scramble(seed);
  const below = (count) => (state = scramble(state + 1)) % count;
  const pick = (...choices) => choices[below(choices.length)];
  const some = (most, make) => Array.from({ length: 1 + below(most) }, make).join(" ");

  // The stores to a user's buffer are not reordered, so a weak machine would only give false comfort.
  const storage = pick(
    "fields",
    "fields",
    "boxes",
    "handles",
    "strings",
    memory === "sequential" ? "buffer" : "fields",
  );
  const [waits, collects, opens] = [below(4) === 0, below(storage === "fields" ? 8 : 2) === 0, below(6) === 0];
  const variables = 2 + below(2);
  const access = () => pick("r", "r", "w") + below(variables);

  function step(depth) {
    if (below(4) !== 0) return access();
    const nested = () => (depth < 2 ? `[${some(3, () => step(depth + 1))}${pick("", "", " throw")}]` : access());
    return pick(
      nested,
      nested,
      () => "look",
      () => pick("serial", access()),
      () => (opens ? "open3" : access()),
    )();
  }

  function transaction(thread) {
    if (below(6) === 0) return access();
    const guard = waits && thread !== 0 && below(2) === 0 ? `${pick("", "r2 ")}?${below(2)} ` : "";
    const block = `[${pick("", "", "", "soft ", "soft ", guard ? "" : "serial ")}${guard}${some(4, () => step(0))}${pick("", "", "", "", " throw")}]`;
    return collects && below(3) === 0 ? `collect ${block}` : block;
  }

  const threads = Array.from({ length: pick(2, 2, 3) }, (_, thread) => some(3, () => transaction(thread)));
  if (waits) threads[0] += pick(" [w0 w1]", " [soft w1 w0]", " w0 w1", " [serial w0] [w1]");
  return {
    threads,
    storage,
    fault: pick(undefined, undefined, "death", "death", "overflow"),
    clock: pick(undefined, undefined, 2 ** 31 - 2 * (1 + below(6)), 2 ** 30 - 4, 2 ** 16 - 4),
    isSynchronized: below(2) === 0,
  };
}
