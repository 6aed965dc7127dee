// A project's compiler options, changed so that each source becomes one JavaScript module for a host to take.
import ts from "typescript";
import { followsPackage } from "../../emit/module.js";

export interface Destination {
  /** Modules lose their files, so they must not tell workers to look there. */
  readonly isBundle: boolean;
  /** Without it, each file has the format that tsc would give it. */
  readonly format?: "module" | "commonjs";
  /** Whether the host has its own way with JSX, which a framework may depend on. */
  readonly keepsJsx?: boolean;
}

/** For a file that no tsconfig.json is near. */
export const withoutConfig = (): ts.CompilerOptions => ({
  target: ts.ScriptTarget.ES2022,
  lib: ["lib.esnext.full.d.ts"],
  module: ts.ModuleKind.ESNext,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  jsx: ts.JsxEmit.ReactJSX,
  strict: true,
  types: ["*"],
});

const ON_DISK = `noEmit noEmitOnError emitDeclarationOnly declaration declarationDir declarationMap isolatedDeclarations
  composite incremental tsBuildInfoFile outDir outFile rootDir mapRoot sourceRoot inlineSourceMap emitBOM
  rewriteRelativeImportExtensions`.split(/\s+/);

function moduleKind({ module = ts.ModuleKind.ESNext }: ts.CompilerOptions, { format }: Destination): ts.ModuleKind {
  if (format === "commonjs") return ts.ModuleKind.CommonJS;
  const isNodes = module === ts.ModuleKind.CommonJS || followsPackage(module);
  return format === undefined && isNodes ? module : ts.ModuleKind.ESNext;
}

function jsxOptions(own: ts.CompilerOptions, { keepsJsx }: Destination): ts.CompilerOptions {
  const { React, ReactJSX, ReactJSXDev, Preserve } = ts.JsxEmit;
  const isCompiled = own.jsx === React || own.jsx === ReactJSX || own.jsx === ReactJSXDev;
  const jsx = isCompiled ? own.jsx : own.jsxFactory ? React : ReactJSX;
  if (!keepsJsx) return { jsx };
  // The analysis still has to know which function an element calls.
  const isAutomatic = isCompiled && jsx !== React;
  return { jsx: Preserve, jsxImportSource: own.jsxImportSource ?? (isAutomatic ? "react" : undefined) };
}

export function emitOptions(own: ts.CompilerOptions, destination: Destination): ts.CompilerOptions {
  const module = moduleKind(own, destination);
  return {
    ...Object.fromEntries(Object.entries(own).filter(([name]) => !ON_DISK.includes(name))),
    // Later targets leave decorators and `using` to an engine that may not have them.
    target: Math.min(own.target ?? ts.ScriptTarget.ES2022, ts.ScriptTarget.ES2022),
    lib: own.lib ?? (own.noLib ? undefined : [ts.getDefaultLibFileName(own)]),
    module,
    moduleResolution: module === own.module ? own.moduleResolution : ts.ModuleResolutionKind.Bundler,
    ...jsxOptions(own, destination),
    sourceMap: true,
    inlineSources: true,
    // Types are for `ts-atomic check` and the editor.
    noCheck: true,
    // Or a JavaScript source would not be emitted, for fear of overwriting it.
    suppressOutputPathCheck: true,
  };
}

/** Bundlers and the loader take `./a`, `./a.js` and `./a.ts` alike, and what they load must be what was analysed. */
export const resolutionOptions = (own: ts.CompilerOptions, conditions: readonly string[]): ts.CompilerOptions => ({
  ...own,
  module: ts.ModuleKind.ESNext,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  customConditions: [...(own.customConditions ?? []), ...conditions],
});
