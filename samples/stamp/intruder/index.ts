// A detector of network intrusions. It captures packets, reassembles their flows, and scans those for signatures.
import assert from "node:assert/strict";
import { SharedArray } from "ts-atomic";
import { commas } from "../../common/report.js";
import type { Application, Flags } from "../harness/application.js";
import { sharedIntegers } from "../harness/buffers.js";
import { Random } from "../harness/random.js";
import { Decoder } from "./decoder.js";
import { type Attack, detect } from "./detector.js";
import { generateTraffic, type Traffic } from "./traffic.js";

type Letter = "a" | "l" | "n";

interface State {
  readonly traffic: Traffic;
  readonly decoder: Decoder;
  /** The characters scanned, by flow. One thread alone gets each flow, so this needs no transaction. */
  readonly scanned: Int32Array;
  /** What each thread has found. */
  readonly reports: SharedArray<readonly Attack[]>;
}

function validate(flags: Flags<Letter>): void {
  if (!(flags.a >= 0 && flags.a <= 100)) throw new RangeError("-a must be a percentage");
  for (const letter of ["l", "n"] as const) {
    const value = flags[letter];
    if (!Number.isInteger(value) || value < 1) throw new RangeError(`-${letter} must be a whole number above 0`);
  }
}

export const application: Application<Letter, State> = {
  flags: {
    a: "the percentage of flows that carry an attack",
    l: "the most packets in a flow",
    n: "flows",
  },

  inputs: {
    base: { a: 10, l: 4, n: 2048 },
    "base+": { a: 10, l: 16, n: 4096 },
    "base++": { a: 10, l: 128, n: 262_144 },
    test: { a: 10, l: 8, n: 384 },
    bench: { a: 10, l: 16, n: 49_152 },
  },

  prepare(flags, seed) {
    validate(flags);
    const traffic = generateTraffic(flags.n, flags.l, Math.round((flags.n * flags.a) / 100), new Random(seed));
    return { traffic, decoder: new Decoder(), scanned: sharedIntegers(flags.n), reports: new SharedArray() };
  },

  work({ traffic: { packets }, decoder, scanned, reports }, member) {
    const attacks: Attack[] = [];
    for (let captured = 1; ; captured++) {
      const packet = packets.tryTake();
      if (packet === undefined) break;
      if (!decoder.reassemble(packet)) throw new Error(`Packet ${packet.index} of flow ${packet.flow} is invalid`);

      // A packet finishes one flow at most, so taking one after each packet leaves none behind.
      const message = decoder.takeFinished();
      if (message !== undefined) {
        const attack = detect(message.flow, message.text);
        if (attack !== undefined) attacks.push(attack);
        scanned[message.flow] += message.text.length;
      }
      if (captured % 4096 === 0) member.progress(() => `${commas(packets.size)} packets to go`);
    }
    reports.push(attacks);
  },

  verify({ traffic: { lengths, planted }, decoder, scanned, reports }) {
    for (const [flow, length] of lengths.entries()) {
      if (scanned[flow] !== length) throw new Error(`Scanned ${scanned[flow]} characters of ${length} in flow ${flow}`);
    }
    assert.equal(decoder.backlog, 0, `The decoder still holds ${decoder.backlog} flows`);
    const found = [...reports].flat().sort((a, b) => a.flow - b.flow);
    assert.deepEqual(found, planted);
    return `${commas(lengths.length)} flows were scanned, and just the ${commas(found.length)} planted attacks found`;
  },
};
