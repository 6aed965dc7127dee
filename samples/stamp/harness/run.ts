import { spawn } from "ts-atomic";
import type { Application, Flags } from "./application.js";
import { Member, Team } from "./team.js";

export const NAMES = ["bayes", "genome", "intruder", "kmeans", "labyrinth", "ssca2", "vacation", "yada"];

export async function load(name: string): Promise<Application> {
  return ((await import(`../${name}/index.js`)) as { application: Application }).application;
}

/** Returns the milliseconds from when all were ready until all were done. */
export async function takePart(name: string, state: unknown, team: Team, index: number): Promise<number> {
  try {
    const application = await load(name);
    const member = new Member(team, index);
    member.meet();
    const start = performance.now();
    application.work(state, member);
    member.meet();
    return performance.now() - start;
  } catch (error) {
    team.breakUp();
    throw error;
  }
}

export interface Outcome {
  readonly ms: number;
  /** What was verified. */
  readonly summary: string;
}

/** The calling thread is one of the `threads`. */
export async function run(name: string, flags: Flags<string>, seed: number, threads: number): Promise<Outcome> {
  const application = await load(name);
  const state = application.prepare(flags, seed);
  const team = new Team(threads);
  const others = Array.from({ length: threads - 1 }, (_, i) => spawn(takePart, name, state, team, i + 1));
  const parts = await Promise.allSettled([takePart(name, state, team, 0), ...others]);
  const errors = parts.flatMap((part) => (part.status === "rejected" ? [part.reason as unknown] : []));
  if (errors.length > 0) throw errors.length === 1 ? errors[0] : new AggregateError(errors, `${name} has failed`);
  return { ms: (parts[0] as PromiseFulfilledResult<number>).value, summary: application.verify(state) };
}
