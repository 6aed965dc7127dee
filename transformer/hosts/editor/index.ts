// The plugin for tsserver. TypeScript's own service does the work, on text in which each keyword is a label.
import type TypeScript from "typescript";
import { useTypeScript } from "../typescript.js";
import { diagnosing } from "./diagnostics.js";
import { editing } from "./edits.js";
import { navigating } from "./navigation.js";
import { showLabels } from "./snapshots.js";

/** A project asks its plugins again, for a service around their last one, each time that its tsconfig.json changes. */
const served = new WeakSet<TypeScript.server.Project>();

export default function plugin({ typescript }: { typescript: typeof TypeScript }): TypeScript.server.PluginModule {
  useTypeScript(typescript);
  return {
    create({ project, languageService: service }) {
      if (served.has(project)) return service;
      served.add(project);
      showLabels(project);
      return { ...service, ...diagnosing(service, project), ...editing(service), ...navigating(service) };
    },
  };
}
