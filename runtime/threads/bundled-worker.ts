// What the entry point of a bundle's workers calls. The bundler's plugin writes that entry point.
import { takeAssignment } from "../platform/node/assignment.js";
import { importFrom, serve } from "./serving.js";

/** `modules` loads each module that has a function to spawn or a shared class, by the name that compiled code gives it. */
export function serveBundle(modules: Readonly<Record<string, () => Promise<Record<string, unknown>>>>): void {
  serve(takeAssignment(), importFrom(modules));
}
