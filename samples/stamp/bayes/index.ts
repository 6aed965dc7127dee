// bayes learns the structure of a Bayesian network from records. Its transactions are very long, and often collide.
import { SharedPriorityQueue } from "ts-atomic";
import type { Application, Flags } from "../harness/application.js";
import { Random } from "../harness/random.js";
import { buildAdTree } from "./adtree.js";
import { Learner, type Move } from "./learner.js";
import { Network } from "./network.js";
import { sampleRecords } from "./records.js";
import { localScore, type Scoring } from "./score.js";
import { verifyNetwork } from "./verify.js";

/** Tables of counts and of probabilities double with each parent. */
const MOST_PARENTS = 16;

type Letter = "v" | "r" | "n" | "p" | "i" | "e";

interface State {
  readonly scoring: Scoring;
  readonly network: Network;
  /** At most one for each variable, with the greatest gain first. */
  readonly moves: SharedPriorityQueue<Move>;
}

function checkFlags(flags: Flags<Letter>): void {
  const checkWhole = (letter: Letter, least: number, most = Infinity): void => {
    const value = flags[letter];
    if (Number.isInteger(value) && value >= least && value <= most) return;
    const range = most === Infinity ? `at least ${least}` : `from ${least} to ${most}`;
    throw new RangeError(`-${letter} must be a whole number, ${range}`);
  };
  checkWhole("v", 2);
  checkWhole("r", 1);
  checkWhole("n", 0, MOST_PARENTS);
  checkWhole("e", 1, MOST_PARENTS);
  if (!(flags.p >= 0 && flags.p <= 100)) throw new RangeError("-p must be from 0 to 100");
  if (!(flags.i >= 0 && Number.isFinite(flags.i))) throw new RangeError("-i must be a finite number, at least 0");
}

export const application: Application<Letter, State> = {
  flags: {
    v: "variables",
    r: "records",
    n: "the most parents of a variable in the network that generates the records",
    p: "the chance of each of those parents, in percent",
    i: "the penalty for inserting an edge, in units of (ln r) / 2",
    e: "the most parents learned for a variable",
  },

  inputs: {
    base: { v: 32, r: 1024, n: 2, p: 20, i: 2, e: 2 },
    "base+": { v: 32, r: 4096, n: 2, p: 20, i: 2, e: 2 },
    "base++": { v: 32, r: 4096, n: 10, p: 40, i: 2, e: 8 },
    test: { v: 16, r: 256, n: 4, p: 50, i: 2, e: 3 },
    bench: { v: 32, r: 16_384, n: 10, p: 40, i: 2, e: 8 },
  },

  prepare(flags, seed) {
    checkFlags(flags);
    const { v, r, n, p, i, e } = flags;
    const records = sampleRecords(v, r, n, p / 100, new Random(seed));
    // (ln r) / 2 is what the Bayesian information criterion charges for a parameter.
    const scoring = { tree: buildAdTree(records, e + 1), edgeCost: (i * Math.log(r)) / 2 };
    const scores = records.map((_, variable) => localScore(scoring, variable, []));
    return { scoring, network: new Network(scores, e), moves: new SharedPriorityQueue() };
  },

  work({ scoring, network, moves }, member) {
    const learner = new Learner(network, scoring);
    const analyse = (variable: number): void => {
      const proposal = learner.propose(variable);
      if (proposal !== undefined) moves.put(proposal.move, -proposal.gain);
      member.progress(() => `the score is ${network.score.toFixed(1)}, and ${moves.size} moves are in the queue`);
    };

    const [start, end] = member.share(network.size);
    for (let variable = start; variable < end; variable++) analyse(variable);
    member.meet();

    // A thread may leave while another is still busy: that one will find whatever it adds to the queue.
    for (let move = moves.tryTake(); move !== undefined; move = moves.tryTake()) {
      learner.apply(move);
      analyse(move.child);
    }
  },

  verify: ({ scoring, network }) => verifyNetwork(network, scoring.tree.records, scoring.edgeCost),
};
