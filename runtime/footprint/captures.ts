// From a probe to what its place holds now.
import type { FieldAccess, VariableAccess } from "../ordinary/variables.js";
import { type Probe, Read } from "../transaction/probes.js";
import { type Baseline, expectResult } from "./baseline.js";
import { captureBytes, captureContents, captureEntry, type Span } from "./contents.js";
import { FIELDS, VARIABLES } from "./locations.js";
import {
  captureKeys,
  capturePresence,
  captureProperties,
  captureProperty,
  capturePrototype,
  captureSlot,
} from "./properties.js";

function captureVariable(baseline: Baseline, access: VariableAccess, id: unknown): void {
  expectResult(baseline, VARIABLES, id, () => access(undefined, true));
}

function captureField(baseline: Baseline, object: object, access: FieldAccess): void {
  expectResult(baseline, object, FIELDS, () => access(object, undefined, true));
}

export function capture(baseline: Baseline, { read, target, key }: Probe): void {
  switch (read) {
    case Read.Property:
      return captureProperty(baseline, target, key as PropertyKey);
    case Read.Slot:
      return captureSlot(baseline, target, key as PropertyKey);
    case Read.Presence:
      return capturePresence(baseline, target, key as PropertyKey);
    case Read.Keys:
      return captureKeys(baseline, target);
    case Read.Properties:
      return captureProperties(baseline, target);
    case Read.Contents:
    case Read.Cursor:
      return captureContents(baseline, target);
    case Read.Prototype:
      return capturePrototype(baseline, target);
    case Read.Entry:
      return captureEntry(baseline, target, key);
    case Read.Bytes:
      return captureBytes(baseline, target as ArrayBufferLike, key as Span);
    case Read.Variable:
      return captureVariable(baseline, target as VariableAccess, key);
    case Read.Field:
      return captureField(baseline, target, key as FieldAccess);
    case Read.Birth:
  }
}
