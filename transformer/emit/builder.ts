// Short names for the nodes that the emitter builds.
import ts from "typescript";

type Expression = ts.Expression;
type Statement = ts.Statement;

export const id = (name: string): ts.Identifier => ts.factory.createIdentifier(name);
export const self = (): Expression => ts.factory.createThis();
export const nothing = (): Expression => ts.factory.createVoidZero();

/** Spares the printer asking each of TypeScript's transformers whether it would put something else in a node's place. */
export const verbatim = <T extends ts.Node>(node: T): T => ts.setEmitFlags(node, ts.EmitFlags.NoSubstitution);

/** For a second copy of some code. The first has the comments. */
export const uncommented = <T extends ts.Node>(node: T): T => ts.setEmitFlags(node, ts.EmitFlags.NoNestedComments);

export function literal(value: string | number | boolean | null): Expression {
  if (typeof value === "string") return ts.factory.createStringLiteral(value);
  if (typeof value === "number") {
    const magnitude = ts.factory.createNumericLiteral(Math.abs(value));
    return value < 0 ? ts.factory.createPrefixMinus(magnitude) : magnitude;
  }
  return value === null ? ts.factory.createNull() : value ? ts.factory.createTrue() : ts.factory.createFalse();
}

export const array = (...items: Expression[]): Expression => ts.factory.createArrayLiteralExpression(items);

/** Leaves out the properties that are undefined. */
export const record = (properties: Record<string, Expression | undefined>, multiLine = false): Expression =>
  ts.factory.createObjectLiteralExpression(
    Object.entries(properties).flatMap(([key, value]) =>
      value ? ts.factory.createPropertyAssignment(key, value) : [],
    ),
    multiLine,
  );

export const member = (object: Expression, name: string | ts.MemberName): Expression =>
  ts.factory.createPropertyAccessExpression(object, name);

export const index = (object: Expression, key: Expression): Expression =>
  ts.factory.createElementAccessExpression(object, key);

export const optionalIndex = (object: Expression, key: Expression): Expression =>
  ts.factory.createElementAccessChain(object, ts.factory.createToken(ts.SyntaxKind.QuestionDotToken), key);

export const call = (callee: Expression, ...args: Expression[]): Expression =>
  ts.factory.createCallExpression(callee, undefined, args);

export const callOn = (callee: Expression, receiver: Expression, ...args: Expression[]): Expression =>
  call(member(callee, "call"), receiver, ...args);

export const spread = (value: Expression): Expression => ts.factory.createSpreadElement(value);
export const parenthesized = (value: Expression): Expression => ts.factory.createParenthesizedExpression(value);
export const not = (value: Expression): Expression => ts.factory.createLogicalNot(value);

export const binary = (left: Expression, operator: ts.BinaryOperator, right: Expression): Expression =>
  ts.factory.createBinaryExpression(left, operator, right);

/** For the result of a call, whose truth V8 would otherwise have to work out from its type. */
export const isTrue = (value: Expression): Expression => ts.factory.createStrictEquality(value, literal(true));

export const assign = (target: Expression, value: Expression): Expression => ts.factory.createAssignment(target, value);

export const sequence = (...steps: Expression[]): Expression =>
  steps.length === 1 ? steps[0] : parenthesized(steps.reduce((left, right) => ts.factory.createComma(left, right)));

export const conditional = (test: Expression, whenTrue: Expression, whenFalse: Expression): Expression =>
  ts.factory.createConditionalExpression(test, undefined, whenTrue, undefined, whenFalse);

export const parameter = (name: ts.Identifier, isRest = false): ts.ParameterDeclaration =>
  ts.factory.createParameterDeclaration(
    undefined,
    isRest ? ts.factory.createToken(ts.SyntaxKind.DotDotDotToken) : undefined,
    name,
  );

export const arrow = (parameters: readonly ts.ParameterDeclaration[], body: ts.ConciseBody): Expression =>
  ts.factory.createArrowFunction(undefined, undefined, parameters, undefined, undefined, body);

export const functionDeclaration = (
  name: ts.Identifier,
  parameters: readonly ts.ParameterDeclaration[],
  body: ts.Block,
): Statement =>
  ts.factory.createFunctionDeclaration(undefined, undefined, name, undefined, parameters, undefined, body);

export const statement = (expression: Expression): Statement => ts.factory.createExpressionStatement(expression);
export const block = (statements: readonly Statement[]): ts.Block => ts.factory.createBlock(statements, true);
export const returns = (value?: Expression): Statement => ts.factory.createReturnStatement(value);
export const when = (test: Expression, then: Statement): Statement => ts.factory.createIfStatement(test, then);

export const staticBlock = (statements: readonly Statement[]): ts.ClassElement =>
  ts.factory.createClassStaticBlockDeclaration(block(statements));

export type Binding = readonly [name: ts.BindingName, value?: Expression];

/** No statement if there is nothing to declare. */
export function declare(kind: "var" | "let" | "const", ...bindings: Binding[]): Statement[] {
  if (bindings.length === 0) return [];
  const flags = { var: ts.NodeFlags.None, let: ts.NodeFlags.Let, const: ts.NodeFlags.Const }[kind];
  const list = bindings.map(([name, value]) => ts.factory.createVariableDeclaration(name, undefined, undefined, value));
  return [ts.factory.createVariableStatement(undefined, ts.factory.createVariableDeclarationList(list, flags))];
}

/** Makes source maps, and so stack traces, show a new node at the place of the one that it stands for. */
export function standingFor<T extends ts.Node>(original: ts.Node, node: T): T {
  return node.pos < 0 ? ts.setSourceMapRange(node, original) : node;
}
