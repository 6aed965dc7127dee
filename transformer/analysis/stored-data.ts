// Which expressions stand for plain data that was read from the heap, and so is frozen. It follows what is cheap to
// see: members, variables that keep their first value, patterns, loops and the callbacks of arrays and collections.
import ts from "typescript";
import { accessedKey, argumentOf, calleeOf, isAssignment, isMemberAccess, keyOf, unwrap } from "../syntax/nodes.js";
import type { Layouts } from "./layouts.js";
import { memo } from "./memo.js";
import type { Origins } from "./origins.js";
import type { Shareable } from "./shareable.js";
import type { Spellings } from "./spellings.js";
import type { Types } from "./types.js";
import type { Variable, Variables } from "./variables.js";

/** What the data came from, in the words of a message. */
type Holder = string | undefined;

/** Methods that return one of the receiver's elements. */
const PICKS = /^(at|find|findLast|get|peek|pop|shift|take|tryTake)$/;
/** Methods whose callback takes an element first. */
const VISITS = /^(every|filter|find(Last)?(Index)?|flatMap|forEach|map|some)$/;
/** Methods that return something new with the receiver's elements in it. */
const LISTS = /^(entries|filter|keys|range|slice|toReversed|toSorted|values)$/;

export class StoredData {
  constructor(
    private readonly types: Types,
    private readonly origins: Origins,
    private readonly spellings: Spellings,
    private readonly layouts: Layouts,
    private readonly shareable: Shareable,
    private readonly variables: Variables,
  ) {}

  holderOf(node: ts.Expression): Holder {
    return this.#ifPlain(node, this.#sourceOf(unwrap(node)));
  }

  #ifPlain(node: ts.Node, holder: Holder): Holder {
    return holder !== undefined && this.shareable.isPlainData(this.types.at(node)) ? holder : undefined;
  }

  #sourceOf(node: ts.Expression): Holder {
    if (isMemberAccess(node)) return this.#memberOf(node.expression, accessedKey(node));
    if (ts.isIdentifier(node)) {
      const variable = this.variables.declarationOf(node);
      return variable && this.#variable(variable);
    }
    if (ts.isConditionalExpression(node)) return this.holderOf(node.whenTrue) && this.holderOf(node.whenFalse);
    if (ts.isBinaryExpression(node)) {
      // An assignment gives the value that it has just copied, where a change would be lost without even an error.
      if (isAssignment(node)) return isMemberAccess(unwrap(node.left)) ? this.#sourceOf(unwrap(node.left)) : undefined;
      const { AmpersandAmpersandToken, BarBarToken, CommaToken, QuestionQuestionToken } = ts.SyntaxKind;
      const { kind } = node.operatorToken;
      if (kind === CommaToken || kind === AmpersandAmpersandToken) return this.holderOf(node.right);
      if (kind === BarBarToken || kind === QuestionQuestionToken)
        return this.holderOf(node.left) ?? this.holderOf(node.right);
    }
    if (!ts.isCallExpression(node)) return undefined;
    if (this.spellings.apiCalled(node) === "root") return "a root";
    return this.#elementsVia(node, PICKS);
  }

  #memberOf(object: ts.Expression, key: string | undefined): Holder {
    return this.#field(object, key) ?? this.#contentsOf(object);
  }

  #field(object: ts.Node, key: string | undefined): Holder {
    for (const type of key === undefined ? [] : this.types.alternatives(this.types.at(object))) {
      if (!type.symbol?.declarations?.some(this.layouts.isShared)) continue;
      const declaration = type.getProperties().find(({ name }) => name === key)?.valueDeclaration;
      if (declaration && (ts.isPropertyDeclaration(declaration) || ts.isParameter(declaration)))
        return `the shared field ${type.symbol.name}.${key}`;
    }
    return undefined;
  }

  /** Where the things in a container came from. The container itself may be new. */
  #elementsOf(container: ts.Expression): Holder {
    const node = unwrap(container);
    return this.holderOf(container) ?? (ts.isCallExpression(node) ? this.#elementsVia(node, LISTS) : undefined);
  }

  #contentsOf(container: ts.Expression): Holder {
    const [type] = this.types.alternatives(this.types.at(container));
    const isCollection = type?.symbol?.declarations?.some(
      (node) => type.symbol.name.startsWith("Shared") && this.origins.isRuntime(node) && !this.origins.isProject(node),
    );
    return isCollection ? `a ${type.symbol.name}` : this.#elementsOf(container);
  }

  #elementsVia(call: ts.CallExpression, methods: RegExp): Holder {
    const callee = calleeOf(call);
    return isMemberAccess(callee) && methods.test(accessedKey(callee) ?? "")
      ? this.#contentsOf(callee.expression)
      : undefined;
  }

  readonly #variable = memo((variable: Variable): Holder => {
    const holder = this.#boundTo(variable);
    return holder !== undefined && !this.variables.isReassigned(variable) ? holder : undefined;
  }, undefined);

  #boundTo(variable: Variable): Holder {
    if (ts.isBindingElement(variable)) {
      // A rest element is a new object.
      if (variable.dotDotDotToken) return undefined;
      const { parent: pattern, propertyName = variable.name } = variable;
      const key = ts.isObjectBindingPattern(pattern) ? keyOf(propertyName as ts.PropertyName) : undefined;
      return this.#field(pattern, key) ?? this.#ifPlain(pattern, this.#boundTo(pattern.parent));
    }
    if (ts.isParameter(variable)) {
      const argument = variable.parent.parameters[0] === variable ? argumentOf(variable.parent) : undefined;
      const isVisitor = argument?.index === 0 && ts.isCallExpression(argument.call) && !variable.dotDotDotToken;
      return isVisitor ? this.#elementsVia(argument.call as ts.CallExpression, VISITS) : undefined;
    }
    const statement = variable.parent.parent;
    if (ts.isForOfStatement(statement)) return this.#contentsOf(statement.expression);
    return variable.initializer && this.holderOf(variable.initializer);
  }
}
