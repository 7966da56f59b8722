// PHP's rules are a rewrite of the parse tree into filters, so neither the interpreter nor the compiler knows of them.
import {
  CaseTag,
  EchoTag,
  ForTag,
  Hash,
  IfTag,
  type Liquid,
  type Template as Node,
  Output,
  Tag,
  Token,
  UnlessTag,
  Value,
} from 'liquidjs';
import { ValueRewriter } from './rewrite-values.js';
import { filtered, literal } from './tokens.js';

/** A second `php_rules` in a file has rewritten its part already. */
const rewritten = new WeakSet<object>();

/** Whether a tag may keep nodes or values in this. Each tag keeps them under different names. */
function isContainer(part: object): boolean {
  const isNode = part instanceof Tag || part instanceof Output;
  return isNode || part instanceof Hash || Array.isArray(part) || Object.getPrototypeOf(part) === Object.prototype;
}

/** Changes parsed nodes in place, so that they follow PHP's rules. */
export function rewriteNodes(nodes: Node[], liquid: Liquid): void {
  const values = new ValueRewriter(liquid);
  const seen = new Set<object>();

  function visit(owner: object): void {
    for (const [key, part] of Object.entries(owner) as [string, unknown][]) {
      if (typeof part !== 'object' || part === null || key === 'token' || rewritten.has(part)) continue;
      if (part instanceof Token) Reflect.set(owner, key, values.token(part));
      if (seen.has(part)) continue;
      seen.add(part);
      if (part instanceof Value) values.rewrite(part);
      else if (isContainer(part)) visit(part);
    }
    rewriteStatement(owner, values);
  }

  visit(nodes);
  rewritten.add(nodes);
}

function rewriteStatement(node: object, values: ValueRewriter): void {
  if (node instanceof Output || node instanceof EchoTag) {
    const { value } = node as { value?: Value };
    if (value) values.addFilter(value, 'php:echo');
  } else if (node instanceof IfTag || node instanceof UnlessTag) {
    for (const { value } of node.branches) values.addFilter(value, 'php:bool');
  } else if (node instanceof CaseTag) {
    // The subject becomes the position of the first value that matches, and each value becomes its own position.
    const candidates = node.branches.flatMap((branch) => branch.values);
    values.addFilter(node.value, 'php:case', candidates);
    for (const branch of node.branches)
      branch.values = branch.values.map((value) => literal(value, candidates.indexOf(value)));
  } else if (node instanceof ForTag) {
    const { collection, hash } = node;
    const modifiers = [hash.hash.offset, hash.hash.limit].map((it) => it ?? literal(collection, undefined));
    const reversed = literal(collection, 'reversed' in hash.hash || undefined);
    node.collection = filtered(collection, 'php:loop', ...modifiers, reversed);
  }
}
