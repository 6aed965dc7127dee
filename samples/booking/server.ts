import { once } from "node:events";
import { createServer, type IncomingMessage, type Server } from "node:http";
import type { Ticket } from "./box-office.js";

export const SEATS = 50;

export type Sell = (seat: number) => Promise<Ticket | undefined>;

async function answer({ method, url = "" }: IncomingMessage, sell: Sell): Promise<[status: number, body: object]> {
  const seat = Number(/^\/seats\/(\d+)$/.exec(url)?.[1]);
  if (method !== "POST" || !(seat < SEATS)) return [404, { error: `Try POST /seats/0 to /seats/${SEATS - 1}` }];
  const ticket = await sell(seat);
  return ticket === undefined ? [409, { error: "The seat is taken" }] : [201, ticket];
}

/** Listens on a free port of the loopback interface. */
export async function serve(sell: Sell): Promise<Server> {
  const server = createServer(async (request, response) => {
    const [status, body] = await answer(request, sell).catch((error) => [500, { error: String(error) }] as const);
    response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return server;
}
