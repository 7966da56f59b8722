// The parts of php-parser's tree that the converter reads. Its own declarations have no unions to narrow.

interface Located {
  readonly loc?: { readonly start: { readonly offset: number }; readonly end: { readonly offset: number } };
  readonly parenthesizedExpression?: boolean;
}

/** An item of an array literal. */
export interface Entry {
  readonly key: Node | null;
  readonly value: Node;
  readonly byRef?: boolean;
  readonly unpack?: boolean;
}

type Shape =
  | { kind: 'program' | 'block'; children: Node[] }
  | { kind: 'inline'; value: string }
  | { kind: 'echo'; expressions: Node[] }
  | { kind: 'expressionstatement' | 'print' | 'empty'; expression: Node }
  | { kind: 'encapsedpart'; expression: Node; syntax: 'simple' | 'complex' | null }
  | { kind: 'if'; test: Node; body: Node | null; alternate: Node | null }
  | { kind: 'foreach'; source: Node; key: Node | null; value: Node; body: Node | null }
  | { kind: 'for'; init: Node[]; test: Node[]; increment: Node[]; body: Node | null }
  | { kind: 'while' | 'do'; test: Node; body: Node | null }
  | { kind: 'switch'; test: Node; body: Node }
  | { kind: 'case'; test: Node | null; body: Node | null }
  | { kind: 'break' | 'continue'; level: Node | null }
  | { kind: 'return'; expr: Node | null }
  | { kind: 'silent'; expr: Node }
  | { kind: 'cast'; type: string; expr: Node }
  | { kind: 'isset' | 'unset'; variables: Node[] }
  | { kind: 'variable'; name: string | Node; byref?: boolean }
  | { kind: 'identifier' | 'name'; name: string }
  | { kind: 'string' | 'nowdoc'; value: string; raw: string }
  | { kind: 'number'; value: string }
  | { kind: 'boolean'; value: boolean }
  | { kind: 'encapsed'; type: string; value: Node[] }
  | { kind: 'array'; items: Entry[] }
  | { kind: 'propertylookup' | 'nullsafepropertylookup' | 'staticlookup'; what: Node; offset: Node }
  | { kind: 'offsetlookup'; what: Node; offset: Node | false }
  | { kind: 'call' | 'new'; what: Node; arguments: Node[] }
  | { kind: 'bin'; type: string; left: Node; right: Node }
  | { kind: 'unary' | 'pre' | 'post'; type: string; what: Node }
  | { kind: 'retif'; test: Node; trueExpr: Node | null; falseExpr: Node }
  | { kind: 'assign' | 'assignref'; operator: string; left: Node; right: Node }
  | { kind: 'include'; target: Node; once: boolean }
  | { kind: 'nullkeyword' | 'noop' | 'usegroup' | 'function' | 'class' | 'closure' | 'arrowfunc' | 'try' | 'exit' };

/** A statement or an expression. */
export type Node = Shape & Located;

/** The nodes of one kind. */
export type NodeOf<Kind extends Node['kind']> = Node extends infer Each
  ? Each extends { kind: infer Kinds }
    ? Kind extends Kinds
      ? Each
      : never
    : never
  : never;

/** Thrown for PHP that has no faithful form in Liquid. The message is the reason, and the remedy. */
export class Unportable extends Error {
  /** A few words that are the same for all cases of this kind, for the count of causes. */
  readonly topic: string;

  constructor(topic: string, remedy = 'Do this in the action, and pass the result') {
    super(`${topic}. ${remedy}`);
    this.topic = topic;
  }
}

/** Returns the nodes directly below a node. */
export function childrenOf(node: Node): Node[] {
  const isNode = (value: unknown): value is Node => typeof value === 'object' && value !== null && 'kind' in value;
  return Object.values(node).flat().filter(isNode);
}

/** Returns the nodes and all below them, each before its parts. */
export function nodesIn(nodes: readonly Node[], found: Node[] = []): Node[] {
  for (const node of nodes) {
    found.push(node);
    nodesIn(childrenOf(node), found);
  }
  return found;
}

/** Whether the node, or any below it, passes the test. */
export function contains(node: Node, test: (node: Node) => boolean): boolean {
  return test(node) || childrenOf(node).some((child) => contains(child, test));
}

/** Returns the statements of a body, which may be a block, one statement or none. */
export function statementsOf(body: Node | null): Node[] {
  if (!body || body.kind === 'noop') return [];
  return body.kind === 'block' || body.kind === 'program' ? body.children.flatMap(statementsOf) : [body];
}

/** Whether the node is `$this`. */
export const isThis = (node: Node): boolean => node.kind === 'variable' && node.name === 'this';

/** Returns the name of a local variable, if the node is one. */
export function localName(node: Node | null | undefined): string | undefined {
  return node?.kind === 'variable' && typeof node.name === 'string' && !isThis(node) ? node.name : undefined;
}

/** Returns the `x` of `$this->x`, if the node is that. */
export function viewName(node: Node): string | undefined {
  if (node.kind !== 'propertylookup' || !isThis(node.what)) return undefined;
  return node.offset.kind === 'identifier' ? node.offset.name : undefined;
}

/** One call in a chain such as `$this->headLink()->appendStylesheet($url)`. */
export interface Call {
  readonly name: string;
  readonly args: readonly Node[];
}

/** Returns the object, name and arguments of a method call, if the node is one. */
export function methodCall(node: Node): (Call & { readonly object: Node }) | undefined {
  if (node.kind !== 'call') return undefined;
  const { what } = node;
  if (what.kind !== 'propertylookup' && what.kind !== 'nullsafepropertylookup') return undefined;
  if (what.offset.kind !== 'identifier') return undefined;
  return { object: what.what, name: what.offset.name, args: node.arguments };
}

/** A view helper's call, and the calls on its result. */
export type Chain = readonly [Call, ...Call[]];

/** Returns the calls of a chain that starts at `$this`, if the node is one. */
export function helperChain(node: Node): Chain | undefined {
  const call = methodCall(node);
  if (!call) return undefined;
  if (isThis(call.object)) return [call];
  const before = helperChain(call.object);
  return before && [...before, call];
}

/** Returns the name of a called function in lower case, if the node is such a call. */
export function functionName(node: Node): string | undefined {
  if (node.kind !== 'call' || node.what.kind !== 'name') return undefined;
  return node.what.name.replace(/^\\/, '').toLowerCase();
}

/** Returns the expression of a string's part. In `"$list[01]"` and `"$list[-1]"`, the key is text. */
function interpolated({ expression, syntax }: NodeOf<'encapsedpart'>): Node {
  if (syntax !== 'simple' || expression.kind !== 'offsetlookup') return expression;
  const { offset } = expression;
  if (!offset || offset.kind !== 'number' || /^(0|[1-9]\d*)$/.test(offset.value)) return expression;
  return { ...expression, offset: { kind: 'identifier', name: String(offset.value) } };
}

/** Returns the parts of a concatenation or of a string with variables. Any other node is its own only part. */
export function concatenated(node: Node): Node[] {
  if (node.kind === 'encapsedpart') return [interpolated(node)];
  if (node.kind === 'encapsed' && node.type !== 'shell') return node.value.flatMap(concatenated);
  if (node.kind !== 'bin' || node.type !== '.') return [node];
  return [...concatenated(node.left), ...concatenated(node.right)];
}

/** Whether PHP may skip an operator's right side. */
export const isLazy = ({ type }: NodeOf<'bin'>): boolean => /^(&&|\|\||and|or|\?\?)$/.test(type);
