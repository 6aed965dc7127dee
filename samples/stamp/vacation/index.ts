// A travel agency, whose clients reserve, cancel and update cars, flights and rooms.
import { SharedArray } from "ts-atomic";
import { commas } from "../../common/report.js";
import type { Application, Flags } from "../harness/application.js";
import { Random } from "../harness/random.js";
import { audit } from "./audit.js";
import { Client, type Ledger, randomSupply, type Workload } from "./client.js";
import { type Database, emptyDatabase, KINDS } from "./database.js";
import { Manager } from "./manager.js";

type Letter = "n" | "q" | "u" | "r" | "t";

interface State {
  readonly database: Database;
  readonly workload: Workload;
  readonly sessions: number;
  readonly seed: number;
  /** The opening stock, and then one for each client that has finished. */
  readonly ledgers: SharedArray<Ledger>;
}

function validate(flags: Flags<Letter>): void {
  for (const letter of ["n", "r", "t"] as const) {
    const value = flags[letter];
    if (!Number.isInteger(value) || value < 1) throw new RangeError(`-${letter} must be a whole number above 0`);
  }
  if (!(flags.q > 0 && flags.q <= 100)) throw new RangeError("-q must be a percentage above 0");
  if (!(flags.u >= 0 && flags.u <= 100)) throw new RangeError("-u must be a percentage");
}

function stock(manager: Manager, records: number, random: Random): Ledger {
  let units = 0;
  for (let id = 0; id < records; id++) {
    units += manager.update(KINDS.map((_, kind) => randomSupply({ kind, id }, random)));
    manager.enrol(id);
  }
  return { sessions: 0, units, booked: 0, takings: 0 };
}

const HIGH = { n: 4, q: 60, u: 90 };
const LOW = { n: 2, q: 90, u: 98 };

export const application: Application<Letter, State> = {
  flags: {
    n: "the most items in a session",
    q: "the percentage of the records that sessions touch",
    u: "the percentage of sessions that reserve or cancel, while the rest update",
    r: "records of each kind",
    t: "sessions",
  },

  inputs: {
    high: { ...HIGH, r: 16_384, t: 4096 },
    low: { ...LOW, r: 16_384, t: 4096 },
    "high+": { ...HIGH, r: 1_048_576, t: 4096 },
    "low+": { ...LOW, r: 1_048_576, t: 4096 },
    "high++": { ...HIGH, r: 1_048_576, t: 4_194_304 },
    "low++": { ...LOW, r: 1_048_576, t: 4_194_304 },
    test: { ...HIGH, r: 64, t: 3072 },
    "bench-high": { ...HIGH, r: 16_384, t: 196_608 },
    "bench-low": { ...LOW, r: 16_384, t: 262_144 },
  },

  prepare(flags, seed) {
    validate(flags);
    const database = emptyDatabase();
    const opening = stock(new Manager(database), flags.r, new Random(seed));
    const workload = { mostItems: flags.n, idLimit: Math.ceil((flags.r * flags.q) / 100), byCustomers: flags.u / 100 };
    return { database, workload, sessions: flags.t, seed, ledgers: SharedArray.from([opening]) };
  },

  work({ database, workload, sessions, seed, ledgers }, member) {
    const client = new Client(new Manager(database), workload, new Random(seed + 1 + member.index));
    const [start, end] = member.share(sessions);
    for (let session = start; session < end; session++) {
      client.runSession();
      if (session % 4096 === 0) member.progress(() => `${commas(session)} of this thread's ${commas(end)} sessions`);
    }
    ledgers.push(client.ledger);
  },

  verify: ({ database, ledgers, sessions }) => audit(database, ledgers.slice(), sessions),
};
