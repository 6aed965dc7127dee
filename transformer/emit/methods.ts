// The methods and accessors of a class, and the statements that mark them.
import ts from "typescript";
import { isFn, isStatic } from "../syntax/nodes.js";
import { twinBody } from "./bodies.js";
import * as b from "./builder.js";
import { type Method, method, remainingDecorators } from "./functions.js";
import { isInstrumentedIn, keyed, marked } from "./marks.js";
import type { Region } from "./region.js";
import { twinName, twinOf } from "./twins.js";

export const isMethod = (member: ts.ClassElement): member is Method =>
  isFn(member) && !ts.isConstructorDeclaration(member);

export class Methods {
  /** Twins stand inside the class, where its private names are in scope. */
  readonly twins: ts.Statement[] = [];
  readonly #toMark: (readonly [Method, key: ts.Expression])[] = [];

  constructor(private readonly region: Region) {}

  emit(member: Method): ts.ClassElement {
    const { region } = this;
    const { module, project } = region;
    if (!isInstrumentedIn(member, region)) {
      if (!region.instrumented && !project.affected.has(member)) return member;
      return method(
        member,
        module.privateKey(member.name) ? keyed(member.name, region)[0] : region.one(member.name),
        region,
      );
    }
    const [name, key] = keyed(member.name, region);
    if (key !== undefined && remainingDecorators(member, region).length === 0) this.#toMark.push([member, key]);
    const convention = twinOf(member, project);
    if (convention !== undefined) {
      const { parameters, body } = twinBody(member, convention, region);
      const twin = ts.factory.createFunctionExpression(
        undefined,
        undefined,
        undefined,
        undefined,
        parameters,
        undefined,
        body as ts.Block,
      );
      this.twins.push(b.statement(b.assign(twinName(member, module), b.standingFor(member, b.uncommented(twin)))));
    }
    return method(member, name, region);
  }

  /** A class decorator runs before the twins are made. Without theirs, methods still find them by forwarding. */
  marks(constructor: ts.Expression, twinsExist = true): ts.Statement[] {
    const { region } = this;
    return [false, true].flatMap((statics) => {
      const owner = statics ? constructor : b.member(constructor, "prototype");
      const members = this.#toMark.filter(([member]) => isStatic(member) === statics);
      const withTwins = members.filter(([member]) => twinsExist && twinOf(member, region.project));
      const keys = members.filter((entry) => !withTwins.includes(entry)).map(([, key]) => key);
      return [
        ...withTwins.map(([member, key]) => marked(member, b.index(owner, key), region)),
        ...(keys.length > 0 ? [region.module.call("markMembers", owner, ...keys)] : []),
      ].map(b.statement);
    });
  }
}
