// node crowd.js <port>: eight customers ask for each seat at once. Prints the tickets that they got.
import { once } from "node:events";
import { Agent, type IncomingMessage, request } from "node:http";
import { json } from "node:stream/consumers";
import type { Ticket } from "./box-office.js";
import { SEATS } from "./server.js";

const CUSTOMERS = 8;
const agent = new Agent({ keepAlive: true, maxSockets: 32 });
const port = Number(process.argv[2]);

async function book(seat: number): Promise<Ticket[]> {
  const sent = request({ agent, host: "127.0.0.1", port, method: "POST", path: `/seats/${seat}` }).end();
  const [response] = (await once(sent, "response")) as [IncomingMessage];
  const body = await json(response);
  if (response.statusCode === 201) return [body as Ticket];
  if (response.statusCode === 409) return [];
  throw new Error(`The server answered ${response.statusCode}: ${JSON.stringify(body)}`);
}

const bookings = Array.from({ length: SEATS * CUSTOMERS }, (_, i) => book(Math.floor(i / CUSTOMERS)));
console.log(JSON.stringify((await Promise.all(bookings)).flat()));
agent.destroy();
