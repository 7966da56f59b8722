// Single calls and operations on data, with their Liquid written directly. They reach far more values than templates do.
import { phpFunctions } from 'forecourt/views';
import { kindsOfCall, strictKinds, values } from './values.js';

/** `var_export` shows a result's type too. */
const caseOf = (name, php, liquid, args) => ({
  name,
  source: `<?php $r = ${php}; var_export($r); if (is_float($r)) echo ' ', $r;`,
  liquid: `{% php_rules %}{% assign r = ${liquid} %}{{ r | php_var_export: true | raw }}{% if r | php_is_float %} {{ r }}{% endif %}`,
  variables: Object.fromEntries(args.map((value, at) => [`v${at}`, value])),
});

const fragments = [
  '<',
  '>',
  '<b>',
  '</b>',
  '<i a="',
  '"',
  "'",
  '<!--',
  '-->',
  '<!',
  '&',
  '&lt;',
  '&#x27;',
  ';',
  ' ',
  ' ',
  '\n',
  'a',
  'oo',
  'l',
  'É',
  ',',
  '/',
  '.',
  '1',
  '\\',
  '%4',
];

/** One of a kind's usual values, or now and then one that nobody thought of. */
function valueOf(random, kind) {
  if (kind === 'text' && random.chance(0.5)) return random.some(0, 12, () => random.pick(fragments)).join('');
  if (kind === 'number' && random.chance(0.4))
    return random.between(-99999, 99999) / random.pick([8, 10, 1000, 7, 1e9]);
  if (kind === 'time' && random.chance(0.4)) return random.between(0, 2 ** 31);
  return random.pick(values[kind]);
}

export function generateCall(random, name) {
  const kinds = kindsOfCall(random, name, phpFunctions[name]);
  const args = kinds.map((kind) => valueOf(random, strictKinds.has(kind) || random.chance(0.85) ? kind : 'any'));
  const names = args.map((_, at) => `v${at}`);
  // Beyond its sign, strcmp's result differs from one machine to the next.
  const php = `${name}(${names.map((it) => `$this->${it}`).join(', ')})${name === 'strcmp' ? ' <=> 0' : ''}`;
  const [input] = names.splice(Math.min(phpFunctions[name].subject, names.length - 1), 1);
  return caseOf(name, php, `${input} | php_${name}${names.length > 0 ? ':' : ''} ${names.join(', ')}`, args);
}

const filters = {
  '+': 'plus',
  '-': 'minus',
  '*': 'times',
  '/': 'divided_by',
  '%': 'modulo',
  '.': 'append',
  '===': 'php_identical',
  '??': 'php_coalesce',
  '?:': 'php_or',
};
export const operators = [...Object.keys(filters), '==', '!=', '<', '>', '<=', '>=', 'and', 'or'];

export function generateOperation(random, operator) {
  const args = random.some(2, 2, () => valueOf(random, random.pick(['any', 'any', 'word', 'number'])));
  const liquid = operator in filters ? `v0 | ${filters[operator]}: v1` : `v0 ${operator} v1`;
  return caseOf(operator, `($this->v0 ${operator} $this->v1)`, liquid, args);
}
