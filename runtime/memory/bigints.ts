// A bigint that fits 64 bits takes one cell. Any other has a cell with its sign and length, then bytes from the highest.
import { textFrom, textInto } from "../host.js";
import { allocateRaw, kindOf } from "./allocator.js";
import { buffer, words } from "./heap.js";
import { Kind } from "./layout.js";
import { confirmAddresses } from "./recycling.js";

const integers = new BigInt64Array(buffer);

const PREFIX_CELLS = 2;

/** The number of bytes, negated for a negative bigint. */
const lengthWord = (address: number): number => (address + 1) * 2;

export function writeBigInt(value: bigint): number {
  if (BigInt.asIntN(64, value) === value) {
    const address = allocateRaw(Kind.Int64, 2);
    integers[address + 1] = value;
    return address;
  }
  // Only in a base that is a power of two does the conversion take linear time.
  const digits = (value < 0n ? -value : value).toString(16);
  const length = (digits.length + 1) >> 1;
  const address = allocateRaw(Kind.BigInt, PREFIX_CELLS + ((length + 7) >> 3));
  words[lengthWord(address)] = value < 0n ? -length : length;
  textInto(buffer, (address + PREFIX_CELLS) * 8, length, "hex", digits.padStart(length * 2, "0"));
  return address;
}

/** In a doomed attempt, the result may be garbage until `confirmAddresses` has passed. */
export function readBigInt(address: number): bigint {
  if (kindOf(address) === Kind.Int64) return integers[address + 1];
  const length = words[lengthWord(address)];
  confirmAddresses();
  const magnitude = BigInt(`0x${textFrom(buffer, (address + PREFIX_CELLS) * 8, Math.abs(length), "hex")}`);
  return length < 0 ? -magnitude : magnitude;
}
