import { constantOf, isFloatLiteral } from './constants.js';
import type { Conversion } from './conversion.js';
import { atom, filter, isVariableName, literal, logical, member, quoted, term, type Value } from './liquid.js';
import { binary, concatenation, negation } from './operators.js';
import { callOf } from './calls.js';
import { layoutValue } from './helpers/layout.js';
import { type Entry, isThis, type Node, type NodeOf, Unportable, viewName } from './syntax.js';

const superglobals = /^(_GET|_POST|_REQUEST|_COOKIE|_SESSION|_SERVER|_FILES|_ENV|GLOBALS)$/;

const casts: Readonly<Record<string, [filter: string, type?: Value['type']]>> = {
  int: ['php_int', 'int'],
  float: ['php_float', 'number'],
  bool: ['php_bool', 'boolean'],
  string: ['php_string', 'string'],
  array: ['php_to_array'],
};

/** Returns the Liquid for a PHP expression, or throws `Unportable`. */
export function valueOf(node: Node, file: Conversion): Value {
  const constant = constantOf(node);
  if (typeof constant === 'number' && isFloatLiteral(node) && Number.isInteger(constant))
    return atom(`${constant}.0`, 'number');
  if (constant !== undefined) return literal(constant);
  switch (node.kind) {
    case 'variable':
      return variable(node, file);
    case 'propertylookup':
    case 'nullsafepropertylookup':
      return property(node, file);
    case 'offsetlookup':
      if (!node.offset) throw new Unportable('An assignment to a nested list');
      return item(valueOf(node.what, file), node.offset, file);
    case 'encapsedpart':
      return valueOf(node.expression, file);
    case 'encapsed':
      if (node.type === 'shell') throw new Unportable('A shell command');
      return concatenation(node, file);
    case 'bin':
      return binary(node, file);
    case 'unary':
      if (node.type === '!') return negation(node.what, file);
      if (node.type === '~') throw new Unportable('The operator ~');
      return filter(valueOf(node.what, file), 'times', [literal(node.type === '-' ? -1 : 1)], { type: 'number' });
    case 'retif':
      return ternary(node, file);
    case 'isset': {
      const tests = node.variables.map((it) => filter(valueOf(it, file), 'php_isset', [], { type: 'boolean' }));
      return tests.length === 1 ? (tests[0] as Value) : logical('and', tests);
    }
    case 'empty':
      return negation(node.expression, file);
    case 'silent':
      return valueOf(node.expr, file);
    case 'cast': {
      const [name, type] = casts[node.type] ?? [];
      if (!name) throw new Unportable(`A cast to ${node.type}`);
      return filter(valueOf(node.expr, file), name, [], { type });
    }
    case 'array':
      return array(node.items, file);
    case 'call':
      return callOf(node, file);
    default:
      throw unportable(node);
  }
}

/** Returns the error for a kind of PHP that is never converted. */
export function unportable(node: Node): Unportable {
  const nameOf = (named: Node): string => (named.kind === 'name' || named.kind === 'identifier' ? named.name : '…');
  switch (node.kind) {
    case 'name':
      return new Unportable(`The constant ${node.name}`, 'Pass its value from the action, or make it a view global');
    case 'staticlookup':
      return new Unportable(`The static member ${nameOf(node.what)}::${nameOf(node.offset)}`);
    case 'new':
      return new Unportable(`new ${nameOf(node.what)}`, 'Use the object in the action, or in a view helper');
    case 'function':
    case 'class':
    case 'closure':
    case 'arrowfunc':
      return new Unportable('A function or class in a template', 'Make it a view helper or a partial');
    case 'assign':
    case 'pre':
    case 'post':
      return new Unportable('An assignment inside an expression', 'Make it an assign of its own');
    default:
      return new Unportable(`PHP's ${node.kind}`);
  }
}

function variable(node: NodeOf<'variable'>, file: Conversion): Value {
  if (typeof node.name !== 'string') throw new Unportable('A variable with a computed name');
  if (isThis(node)) throw new Unportable('The view itself as a value', 'Name the variables that are needed');
  if (node.byref) throw new Unportable('A reference');
  if (superglobals.test(node.name))
    throw new Unportable(
      `The superglobal $${node.name}`,
      'Read the request or session in the action, and pass the value',
    );
  return atom(file.variables.nameOf(node.name));
}

function property(node: NodeOf<'propertylookup'>, file: Conversion): Value {
  const name = viewName(node);
  if (name !== undefined) {
    if (name === 'forloop' || (['content', 'segments'].includes(name) && file.callsOf('layout').length > 0))
      throw new Unportable(`$this->${name}, whose name is taken here`, 'Pass it under another name');
    return atom(isVariableName(name) ? name : `[${quoted(name)}]`);
  }
  if (node.offset.kind !== 'identifier') return item(valueOf(node.what, file), node.offset, file);
  return layoutValue(node.what, node.offset.name, file) ?? member(valueOf(node.what, file), node.offset.name);
}

/** Returns an array's key. In a string, `"$row[name]"` has it without quotes. */
export function keyOf(offset: Node, file: Conversion): Value {
  return offset.kind === 'identifier' ? literal(offset.name) : valueOf(offset, file);
}

function item(object: Value, offset: Node, file: Conversion): Value {
  const name = offset.kind === 'identifier' ? offset.name : constantOf(offset);
  if (typeof name === 'string') return member(object, name);
  const key = keyOf(offset, file);
  return key.form === 'atom' ? atom(`${term(object)}[${key.code}]`) : filter(object, 'php_at', [key]);
}

function ternary(node: NodeOf<'retif'>, file: Conversion): Value {
  expectPlainTernary(node);
  const otherwise = valueOf(node.falseExpr, file);
  if (!node.trueExpr) return filter(valueOf(node.test, file), 'php_or', [otherwise]);
  const then = valueOf(node.trueExpr, file);
  const type = then.type === otherwise.type ? then.type : undefined;
  return filter(conditionOf(node.test, file), 'php_if', [then, otherwise], { type });
}

/** php-parser puts a following `and` or `or` inside the ternary, where PHP puts the ternary inside that. */
export function expectPlainTernary({ falseExpr }: NodeOf<'retif'>): void {
  if (falseExpr.kind === 'bin' && /^(and|or|xor)$/.test(falseExpr.type) && !falseExpr.parenthesizedExpression)
    throw new Unportable(`A ternary before "${falseExpr.type}"`, 'Add brackets to the PHP, and convert it again');
}

/** Returns the Liquid for an expression of which only the truth matters. */
export function conditionOf(node: Node, file: Conversion): Value {
  const inner = node.kind === 'unary' && node.type === '!' ? node.what : undefined;
  if (inner?.kind === 'empty') return conditionOf(inner.expression, file);
  if (inner?.kind === 'unary' && inner.type === '!') return conditionOf(inner.what, file);
  return valueOf(node, file);
}

function array(items: readonly Entry[], file: Conversion): Value {
  if (items.some(({ byRef, unpack, value }) => byRef || unpack || !value))
    throw new Unportable('A reference or spread in an array');
  const firstKeyless = items.findIndex(({ key }) => !key);
  const isList = items.every(({ key }) => !key);
  const leading = isList || firstKeyless < 0 ? items : items.slice(0, firstKeyless);
  const [first, ...others] = leading
    .flatMap(({ key, value }) => (key ? [key, value] : [value]))
    .map((node) => valueOf(node, file));
  let result = first ? filter(first, isList ? 'php_array' : 'php_map', others) : filter(literal(null), 'php_list');
  for (const { key, value } of items.slice(leading.length)) {
    const args = (key ? [key, value] : [value]).map((node) => valueOf(node, file));
    result = filter(result, key ? 'php_set' : 'php_push', args);
  }
  return result;
}
