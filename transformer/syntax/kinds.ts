// TypeScript's nodes as unions, which a switch on `kind` narrows. They have the kinds that some switch names.
// Each kind has its own shape, so reading `kind` is slow, and a switch reads it once where a chain of tests would not.
import type ts from "typescript";

export type Expression =
  | ts.Identifier
  | ts.ThisExpression
  | ts.StringLiteral
  | ts.NumericLiteral
  | ts.NullLiteral
  | ts.ArrayLiteralExpression
  | ts.ObjectLiteralExpression
  | ts.PropertyAccessExpression
  | ts.ElementAccessExpression
  | ts.CallExpression
  | ts.NewExpression
  | ts.TaggedTemplateExpression
  | ts.ParenthesizedExpression
  | ts.FunctionExpression
  | ts.ArrowFunction
  | ts.ClassExpression
  | ts.DeleteExpression
  | ts.AwaitExpression
  | ts.YieldExpression
  | ts.PrefixUnaryExpression
  | ts.PostfixUnaryExpression
  | ts.BinaryExpression
  | ts.ConditionalExpression
  | ts.SpreadElement
  | ts.JsxElement
  | ts.JsxSelfClosingElement
  | ts.JsxFragment
  | ts.MetaProperty;

export type AnyNode =
  | Expression
  | ts.Block
  | ts.ModuleBlock
  | ts.VariableStatement
  | ts.ExpressionStatement
  | ts.IfStatement
  | ts.DoStatement
  | ts.WhileStatement
  | ts.ForStatement
  | ts.ForInStatement
  | ts.ForOfStatement
  | ts.SwitchStatement
  | ts.CaseBlock
  | ts.CaseClause
  | ts.DefaultClause
  | ts.BreakStatement
  | ts.ContinueStatement
  | ts.ReturnStatement
  | ts.LabeledStatement
  | ts.TryStatement
  | ts.VariableDeclarationList
  | ts.VariableDeclaration
  | ts.BindingElement
  | ts.ArrayBindingPattern
  | ts.FunctionDeclaration
  | ts.ClassDeclaration
  | ts.PropertyDeclaration
  | ts.PropertyAssignment
  | ts.ShorthandPropertyAssignment
  | ts.SpreadAssignment
  | ts.JsxSpreadAttribute
  | ts.JsxExpression
  | ts.JsxOpeningElement
  | ts.JsxClosingElement
  | ts.ComputedPropertyName
  | ts.TemplateSpan
  | ts.Decorator
  | ts.ExportAssignment;
