// What each loss of time was, in words, and what can be done about it.
import { type BlockName, Figure, type Reason } from "../../../runtime/contract/profile.js";
import { count, named, type Phrase, say } from "./phrases.js";
import { type Block, type Conflict, type Delay, sum } from "./summary.js";

export interface Cause {
  readonly block: Block;
  readonly kind: "conflict" | "false conflict" | "uncertain" | "lock held" | "collection" | "wait" | "rerun";
  readonly ms: number;
  /** How many attempts it cost, unless it is a wait. */
  readonly aborts?: number;
  /** Follows "loses 5 ms to". */
  readonly what: Phrase;
  readonly advice: string;
}

export const blockPhrase = ({ name, place }: BlockName): Phrase =>
  place === undefined ? [name.slice(1, -1)] : say`${named(name)} at ${named(place)}`;

function rivalPhrase(rival: BlockName | undefined, block: BlockName): Phrase {
  if (rival === undefined) return say`an unknown rival`;
  return rival.name === block.name && rival.place === block.place && rival.place !== undefined
    ? say`another run of the same block`
    : blockPhrase(rival);
}

function dataPhrase({ data, bytes }: Conflict): Phrase {
  if (data === undefined) return say`unknown data`;
  return bytes === undefined ? named(data) : say`${named(data)} (bytes ${count(bytes[0])} to ${count(bytes[1])})`;
}

const SHORTEN =
  "Shorten the block, read that data later in it, or split the data so that the rivals use different parts.";
const TRY_SOFTWARE = "The blocks share no data here. Shorten this one, or compare with TS_ATOMIC_ENGINE=norec.";

type Account = readonly [Cause["kind"], (data: Phrase, rival: Phrase) => Phrase, advice: string];

const CONFLICTS: Readonly<Record<Reason, Account>> = {
  write: ["conflict", (data, rival) => say`conflicts on ${data}, written by ${rival}`, SHORTEN],
  turn: [
    "conflict",
    (data) => say`giving way on ${data} to an async transaction that had lost there before`,
    "Async transactions that collide take turns. Await less between reading that data and the end of the block.",
  ],
  signature: [
    "false conflict",
    (data, rival) => say`false conflicts in the fast path's signature: ${rival} wrote ${data}, not where it had read`,
    TRY_SOFTWARE,
  ],
  buffers: [
    "false conflict",
    (_, rival) => say`false conflicts on the fast path, which takes all buffers for one place: ${rival} wrote to one`,
    TRY_SOFTWARE,
  ],
  orec: [
    "false conflict",
    (data, rival) => say`false conflicts under TL2: ${rival} wrote ${data}, which shares an orec with what it had read`,
    "The blocks share no data here. Compare with TS_ATOMIC_ENGINE=htm+norec, which has no orecs.",
  ],
  unlisted: [
    "false conflict",
    (_, rival) => say`false conflicts: ${rival} ran serially, wrote much or rolled back, which ends every fast attempt`,
    "Look at why that rival runs serially, outgrows the fast path or throws.",
  ],
  overrun: [
    "uncertain",
    () => say`more commits than the fast path can check, none of them known to touch what it had read`,
    "This conflict may be real or false. Shorten the block, or compare with TS_ATOMIC_ENGINE=norec.",
  ],
  unconfirmed: [
    "uncertain",
    (data, rival) => say`conflicts that may be false: ${rival} wrote ${data}, which it may not have read`,
    "Profile with TS_ATOMIC_ENGINE=norec, under which only true conflicts are left.",
  ],
  collection: [
    "collection",
    () => say`collections of the shared heap, which restart every attempt`,
    "Make fewer shared objects, strings and plain data, or shorten the block.",
  ],
  busy: [
    "lock held",
    (_, rival) => say`giving up on the lock, held by ${rival}`,
    "Shorten the rival, or move its slow work ahead of its first store or into onCommit.",
  ],
  unknown: ["uncertain", () => say`conflicts whose cause is not known`, "Profile under another engine to learn more."],
};

const COLLECTIONS: readonly (readonly [RegExp, string])[] = [
  [/^SharedCounter\b/, "Reading a counter's value conflicts with every addition. Read it outside the block."],
  [/^Shared(Priority)?Queue\b/, "All that use one end of a queue conflict. Give that step a short block of its own."],
  [
    /^Shared(Sorted)?(Map|Set)\b/,
    "Blocks conflict on the same key, and on every insertion once they read the size or iterate. Do that outside the block.",
  ],
];

function conflictCause(block: Block, conflict: Conflict): Cause {
  const { reason, data = "", rival, ms } = conflict;
  const [kind, describe, general] = CONFLICTS[reason];
  const special = reason === "write" ? COLLECTIONS.find(([pattern]) => pattern.test(data))?.[1] : undefined;
  const what = describe(dataPhrase(conflict), rivalPhrase(rival, block));
  return { block, kind, ms, aborts: conflict.times, what, advice: special ?? general };
}

function delayCause(block: Block, { wait, rival, ms }: Delay): Cause {
  const cause = (what: Phrase, advice: string): Cause => ({ block, kind: "wait", ms, what, advice });
  if (wait === "collector") return cause(say`collecting the shared heap`, CONFLICTS.collection[2]);
  if (wait === "crowd") {
    const advice = "The threads do little but commit, so more of them cannot help. Do more work in each block.";
    return cause(say`taking turns with other busy threads`, advice);
  }
  return cause(
    rival === undefined
      ? say`waiting for the lock, whose holder is not known`
      : say`waiting for the lock, held by ${rivalPhrase(rival, block)}`,
    "A block holds it from its first store on the fast path, and throughout when serial, as under the engine lock. " +
      "Move the holder's slow work ahead of that, or into onCommit.",
  );
}

const RERUNS: readonly (readonly [Figure, what: string, advice: string])[] = [
  [Figure.Capacity, "outgrew the fast path", "Do the slow work ahead of the first store, or split the block."],
  [Figure.Unsupported, "needed another path", "untracked, openNested and bulk work on buffers leave the fast path."],
  [Figure.HeapFull, "found the heap full", "Raise it with configure({ heapMegabytes }) or TS_ATOMIC_HEAP_MB."],
  [Figure.Retries, "called retry()", "Test the condition early in the block, ahead of its other work."],
];

/** The wasted time that was no conflict's. */
function rerunCause(block: Block): Cause[] {
  const { figures, conflicts } = block;
  const reruns = RERUNS.filter(([figure]) => figures[figure] > 0).toSorted((a, b) => figures[b[0]] - figures[a[0]]);
  if (reruns.length === 0) return [];
  return [
    {
      block,
      kind: "rerun",
      ms: Math.max(figures[Figure.WastedMs] - sum(conflicts.map(({ ms }) => ms)), 0),
      aborts: sum(reruns.map(([figure]) => figures[figure])),
      what: [`attempts that ${reruns.map(([, what]) => what).join(", or ")}`],
      advice: reruns[0][2],
    },
  ];
}

/** The costliest first. */
export const causesOf = (block: Block): Cause[] =>
  [
    ...block.conflicts.map((conflict) => conflictCause(block, conflict)),
    ...block.delays.map((delay) => delayCause(block, delay)),
    ...rerunCause(block),
  ].toSorted((a, b) => b.ms - a.ms);
