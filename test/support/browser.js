// Chromium, and a server for the pages that it is to show.
import { once } from "node:events";
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { delimiter, extname, join } from "node:path";
import { chromium } from "playwright-core";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "chrome.exe"];
const onPath = (process.env.PATH ?? "").split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));

/** `CHROMIUM=none` stands for a machine that has none. */
const executablePath = process.env.CHROMIUM === "none" ? undefined : process.env.CHROMIUM || onPath.find(existsSync);

/** For `describe.skipIf`. It says what is being skipped, and why. */
export function lacksBrowser(what) {
  if (executablePath !== undefined) return false;
  process.stderr.write(`Skipped ${what}: Chromium is not on PATH, and CHROMIUM does not name it.\n`);
  return true;
}

export const launch = () => chromium.launch({ executablePath, args: ["--disable-quic"] });

export const ISOLATION = {
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
};

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".mjs": "text/javascript", ".css": "text/css" };

/** `headersFor` is given the path of each request. */
export async function serve(folder, headersFor = () => ISOLATION) {
  const server = createServer(async (request, response) => {
    const path = new URL(request.url, "http://localhost").pathname.replace(/\/$/, "/index.html");
    const body = await readFile(join(folder, path)).catch(() => undefined);
    const status = body !== undefined ? 200 : path === "/favicon.ico" ? 204 : 404;
    response.writeHead(status, { "Content-Type": TYPES[extname(path)] ?? "text/plain", ...headersFor(path) }).end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { url: `http://127.0.0.1:${server.address().port}/`, close: () => server.close().closeAllConnections() };
}

/** The page gathers its uncaught errors in `errors`, and what its console shows in `messages`. */
export async function visit(browser, url, beforeScripts) {
  const page = Object.assign(await browser.newPage(), { errors: [], messages: [] });
  page.on("pageerror", (error) => page.errors.push(error.message));
  page.on("console", (message) => page.messages.push(message));
  if (beforeScripts) await page.addInitScript(beforeScripts);
  await page.goto(url);
  return page;
}
