// An HTTP server sells seats to a crowd in a second process, with `atomic` and without it.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import type { AddressInfo } from "node:net";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { BoxOffice, type Ticket } from "./box-office.js";
import { SEATS, serve } from "./server.js";

const CROWD = fileURLToPath(new URL("crowd.js", import.meta.url));

/** Returns how many tickets were sold. */
async function openSales(title: string, method: "sell" | "sellAtomically"): Promise<number> {
  const office = new BoxOffice();
  const server = await serve((seat) => office[method](seat));
  const { port } = server.address() as AddressInfo;
  const { stdout } = await promisify(execFile)(process.execPath, [CROWD, String(port)]).finally(() => server.close());

  const tickets = JSON.parse(stdout) as Ticket[];
  const seats = new Set(tickets.map(({ seat }) => seat));
  const paid = tickets.reduce((sum, { price }) => sum + price, 0);
  console.log(`${title}: ${tickets.length} tickets for ${seats.size} seats; $${paid} paid, $${office.takings} taken`);
  return tickets.length;
}

assert.equal(await openSales("with atomic", "sellAtomically"), SEATS);
await openSales("without atomic", "sell");
