// A worker that the page starts by itself. It can also be loaded with no heap to join.
import { pack, type Packed, unpack } from "ts-atomic";

type Request =
  { order: "pay"; parcel: Packed<unknown> } | { order: "hang"; parcel: Packed<unknown>; ledger: Int32Array };

export async function obey(request: Request): Promise<void> {
  const { hangHalfway, pay, treasury } = await import("./jobs.js");
  const account = unpack(request.parcel) as ReturnType<typeof treasury>;
  if (request.order === "hang") hangHalfway(account, request.ledger, () => postMessage("hung"));
  pay(treasury(), account, 5);
  postMessage(pack(treasury()));
}

addEventListener("message", ({ data }) => obey(data).catch(({ code, message }) => postMessage({ code, message })));
