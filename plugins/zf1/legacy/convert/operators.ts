import { constantOf } from './constants.js';
import type { Conversion } from './conversion.js';
import { filter, isSafe, literal, logical, not, term, type Value } from './liquid.js';
import { concatenated, type Node, type NodeOf, Unportable } from './syntax.js';

const arithmetic: Readonly<Record<string, string>> = {
  '+': 'plus',
  '-': 'minus',
  '*': 'times',
  '/': 'divided_by',
  '%': 'modulo',
  '**': 'php_pow',
};

const comparison = (left: Value, operator: string, right: Value): Value => ({
  code: `${term(left)} ${operator} ${term(right)}`,
  form: 'comparison',
  type: 'boolean',
});

/** Returns the Liquid for `!node`. */
export function negation(node: Node, file: Conversion): Value {
  const inner = node.kind === 'empty' ? node.expression : node.kind === 'unary' && node.type === '!' && node.what;
  if (inner) return filter(file.value(inner), 'php_bool', [], { type: 'boolean' });
  return not(file.condition(node));
}

/** Returns the Liquid for `a . b`, or for a string with variables. */
export function concatenation(node: Node, file: Conversion): Value {
  const [first = literal(''), ...others] = concatenated(node)
    .filter((part) => constantOf(part) !== '')
    .map((part) => file.value(part));
  // Appending to markup would escape the other parts.
  const asText = (part: Value): Value => (part.type === 'markup' ? filter(part, 'php_string') : part);
  const type = [first, ...others].every((part) => isSafe(part) && part.type !== 'markup') ? 'plain' : 'string';
  if (others.length === 0) return filter(first, 'php_string', [], { type });
  return others.reduce((text, part) => filter(text, 'append', [asText(part)], { type }), asText(first));
}

/** Returns the Liquid for an operator with two operands. */
export function binary(node: NodeOf<'bin'>, file: Conversion): Value {
  const { type: operator } = node;
  if (operator === '.') return concatenation(node, file);
  if (['&&', 'and', '||', 'or'].includes(operator)) {
    const form = operator === '&&' || operator === 'and' ? 'and' : 'or';
    return logical(form, [file.condition(node.left), file.condition(node.right)]);
  }
  const [left, right] = [file.value(node.left), file.value(node.right)];
  if (['==', '!=', '<', '>', '<=', '>='].includes(operator)) return comparison(left, operator, right);
  if (operator === '===' || operator === '!==') return identity(left, right, operator === '===');
  if (operator === 'xor') return comparison(not(left), '!=', not(right));
  if (operator === '??') return filter(left, 'php_coalesce', [right]);

  const name = arithmetic[operator];
  if (!name) throw new Unportable(`The operator ${operator}`);
  if (
    /^[+-]$/.test(operator) &&
    node.left.kind === 'bin' &&
    node.left.type === '.' &&
    !node.left.parenthesizedExpression
  )
    throw new Unportable(
      `A mix of . and ${operator}, which PHP 7 and PHP 8 group differently`,
      'Add brackets to the PHP, and convert it again',
    );
  // php-parser gives the cast only the base, where PHP gives it the power.
  if (operator === '**' && node.left.kind === 'cast' && !node.left.parenthesizedExpression)
    throw new Unportable('A cast before **', 'Add brackets to the PHP, and convert it again');
  const isWhole = operator === '%' || (/^[-+*]$/.test(operator) && left.type === 'int' && right.type === 'int');
  return filter(left, name, [right], { type: isWhole ? 'int' : 'number' });
}

function identity(left: Value, right: Value, isEqual: boolean): Value {
  const tested = right.code === 'nil' ? left : left.code === 'nil' ? right : undefined;
  if (tested) return filter(tested, isEqual ? 'php_is_null' : 'php_isset', [], { type: 'boolean' });
  const identical = filter(left, 'php_identical', [right], { type: 'boolean' });
  return isEqual ? identical : not(identical);
}
