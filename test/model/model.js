// Runs the built runtime on a simulated machine. docs/guarantees.md describes the method.
import { once } from "node:events";
import { Worker } from "node:worker_threads";

export class Model {
  #director;

  /** `bundle` is from `buildBundle`. One model runs one thread at a time, so two of them fill two cores. */
  constructor(bundle) {
    this.#director = new Worker(new URL("machine/director.js", import.meta.url), { workerData: bundle });
  }

  /**
   * A job has a `scenario`, an `engine` and a `memory` model, and perhaps a `bug` to plant. It runs all schedules within
   * its `bounds`, one for each of its `seeds` (`from` and `to`), or just its `schedule`, and stops at the first that fails.
   */
  async check(job) {
    this.#director.postMessage(job);
    const [{ runs, deaths, problem, schedule }] = await once(this.#director, "message");
    const replay = ["npm run replay --", job.scenario, job.engine, job.memory, schedule, job.bug ?? ""]
      .join(" ")
      .trim();
    return { runs, deaths, schedule, failure: problem && `${problem}\n${replay}` };
  }

  close() {
    return this.#director.terminate();
  }
}
