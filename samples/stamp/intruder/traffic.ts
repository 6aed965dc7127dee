import { SharedQueue } from "ts-atomic";
import { sharedIntegers } from "../harness/buffers.js";
import type { Random } from "../harness/random.js";
import { Packet } from "./decoder.js";
import { type Attack, SIGNATURES } from "./detector.js";

/** Every signature has a character that is not among these, so none can arise by chance. */
const HARMLESS = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789 ";
/** Even the shortest flow has room for any signature. */
const LEAST_LENGTH = Math.max(...SIGNATURES.map((signature) => signature.length));
const LENGTH_PER_PACKET = 4;

export interface Traffic {
  readonly packets: SharedQueue<Packet>;
  /** By flow. */
  readonly lengths: Int32Array;
  /** In order of flow. */
  readonly planted: readonly Attack[];
}

interface Flow {
  readonly text: string;
  readonly packetCount: number;
  /** The indices of the packets that have yet to be sent. */
  readonly unsent: number[];
}

const upTo = (limit: number): number[] => Array.from({ length: limit }, (_, i) => i);

function harmlessText(length: number, random: Random): string {
  const characters: string[] = [];
  for (let i = 0; i < length; i++) characters.push(HARMLESS[random.below(HARMLESS.length)]);
  return characters.join("");
}

function withAttack(text: string, { signature, offset }: Attack, random: Random): string {
  const disguised = [...signature].map((character) => (random.below(2) === 0 ? character : character.toUpperCase()));
  return text.slice(0, offset) + disguised.join("") + text.slice(offset + signature.length);
}

/** Cuts the flows into packets, and sends them all in a random order. */
function send(flows: readonly Flow[], random: Random): SharedQueue<Packet> {
  const packets = new SharedQueue<Packet>();
  const turns = flows.flatMap(({ unsent }, id) => unsent.map(() => id));
  for (const id of random.shuffle(turns)) {
    const { text, packetCount, unsent } = flows[id];
    const index = unsent.pop()!;
    const size = text.length / packetCount;
    const piece = text.slice(Math.round(index * size), Math.round((index + 1) * size));
    // An object is cheaper to make inside a transaction.
    atomic {
      packets.put(new Packet(id, index, packetCount, piece));
    }
  }
  return packets;
}

export function generateTraffic(flowCount: number, mostPackets: number, attackCount: number, random: Random): Traffic {
  const hostile = new Set(random.shuffle(upTo(flowCount)).slice(0, attackCount));
  const lengths = sharedIntegers(flowCount);
  const planted: Attack[] = [];
  const flows: Flow[] = [];
  for (let flow = 0; flow < flowCount; flow++) {
    const packetCount = 1 + random.below(mostPackets);
    let text = harmlessText(LEAST_LENGTH + LENGTH_PER_PACKET * packetCount, random);
    if (hostile.has(flow)) {
      const signature = SIGNATURES[random.below(SIGNATURES.length)];
      const attack = { flow, signature, offset: random.below(text.length - signature.length + 1) };
      text = withAttack(text, attack, random);
      planted.push(attack);
    }
    lengths[flow] = text.length;
    flows.push({ text, packetCount, unsent: random.shuffle(upTo(packetCount)) });
  }
  return { packets: send(flows, random), lengths, planted };
}
