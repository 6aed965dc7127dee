// A shared object travels between threads as a ticket. One that has yet to arrive keeps its object alive, and one
// that is presented again later can tell whether its object still is.
import { AtomicError } from "../errors.js";
import { allocate } from "../memory/allocator.js";
import { bus } from "../memory/bus.js";
import { findHandle } from "../memory/handle-table.js";
import { Cell, Kind, Ticket } from "../memory/layout.js";
import { addressOf, handleAt } from "./handles.js";
import { tx } from "../descriptor.js";
import { load, loadAddress, store, storeAddress } from "../transaction/access.js";

/** What is sent. */
export interface Stub {
  readonly ticket: number;
  readonly serial: number;
}

/** Each is the handle of a ticket, so the ticket lasts while a thread that sent or received it has the object. */
export const stubs = new WeakMap<object, Stub>();

function loadNumber(at: number): number {
  tx.touched = true;
  load(at);
  return bus[0];
}

function storeNumber(at: number, value: number): void {
  bus[0] = value;
  store(at);
}

const isValid = ({ ticket, serial }: Stub): boolean => serial > 0 && loadNumber(ticket + Ticket.Serial) === serial;
const held = ({ ticket, serial }: Stub): Stub => findHandle(ticket, () => ({ ticket, serial })) as Stub;

function newTicket(address: number): Stub {
  const stub = { ticket: allocate(Kind.Entry, Ticket.Size), serial: 1 + Math.random() };
  storeNumber(stub.ticket + Ticket.Serial, stub.serial);
  storeAddress(stub.ticket + Ticket.Object, address);
  storeNumber(stub.ticket + Ticket.InTransit, 0);
  storeNumber(stub.ticket + Ticket.Next, loadNumber(Cell.Tickets));
  storeNumber(Cell.Tickets, stub.ticket);
  return stub;
}

function countInTransit({ ticket }: Stub, change: number): void {
  storeNumber(ticket + Ticket.InTransit, loadNumber(ticket + Ticket.InTransit) + change);
}

// The rest only inside a transaction.

export function send(handle: object): Stub {
  const address = addressOf(handle) as number;
  const known = stubs.get(handle);
  const stub = held(known && isValid(known) ? known : newTicket(address));
  countInTransit(stub, 1);
  return stub;
}

export function addressFor(stub: Stub): number {
  if (isValid(stub)) return loadAddress(stub.ticket + Ticket.Object);
  throw new AtomicError(
    "RECLAIMED",
    "This value has been unpacked before, and the threads that had its shared objects have since dropped them. " +
      "Call pack() once for each message, or keep the packed value or the objects.",
  );
}

export const receive = (stub: Stub): [handle: object, stub: Stub] => [handleAt(addressFor(stub)), held(stub)];

export function arrive(stub: Stub): void {
  if (isValid(stub)) countInTransit(stub, -1);
}
