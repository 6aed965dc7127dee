// Another host starts the loader by a URL that carries its settings, since workers inherit that with Node's options.
import type { Request } from "../standalone/snapshot.js";

export function loaderUrl(request: Request): string {
  const url = new URL("./register.js", import.meta.url);
  url.searchParams.set("request", JSON.stringify(request));
  return url.href;
}

export const requestIn = (url: string): Request =>
  JSON.parse(new URL(url).searchParams.get("request") ?? '{ "files": [] }') as Request;
