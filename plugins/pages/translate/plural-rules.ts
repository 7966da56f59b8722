import { invalidFile } from './catalogue.js';

type Rule = (count: number) => number;
type Operation = (left: number, right: number) => number | boolean;

/** The longest rule in use is about 200 characters. The limit also bounds the parser's depth. */
const maxLength = 1000;
const maxBrackets = 100;

/** C's binary operators, from the loosest to the tightest. */
const levels: readonly Readonly<Record<string, Operation>>[] = [
  { '||': (a, b) => a !== 0 || b !== 0 },
  { '&&': (a, b) => a !== 0 && b !== 0 },
  { '==': (a, b) => a === b, '!=': (a, b) => a !== b },
  { '<': (a, b) => a < b, '<=': (a, b) => a <= b, '>': (a, b) => a > b, '>=': (a, b) => a >= b },
  { '+': (a, b) => a + b, '-': (a, b) => a - b },
  { '*': (a, b) => a * b, '/': (a, b) => (b === 0 ? 0 : Math.trunc(a / b)), '%': (a, b) => (b === 0 ? 0 : a % b) },
];

/** Parses the C expression of a `Plural-Forms` header into a function. Nothing in it is run as code. */
export function parsePluralRule(source: string, file: string): Rule {
  const tokens = source.match(/\d+|[<>=!]=|&&|\|\||\S/g) ?? [];
  let at = 0;
  const fail = (): never => {
    const found = JSON.stringify(source.slice(0, 200));
    throw invalidFile(file, `has the plural rule ${found}. Write a C expression of n, such as "n != 1".`);
  };
  const take = (token: string): boolean => tokens[at] === token && ++at > 0;

  function conditional(): Rule {
    const test = binary(0);
    if (!take('?')) return test;
    const ifTrue = conditional();
    const ifFalse = take(':') ? conditional() : fail();
    return (n) => (test(n) === 0 ? ifFalse(n) : ifTrue(n));
  }

  function binary(level: number): Rule {
    const operations = levels[level];
    if (!operations) return operand();
    let rule = binary(level + 1);
    for (let operate = operations[tokens[at] ?? '']; operate; operate = operations[tokens[at] ?? '']) {
      at++;
      const [left, apply, right] = [rule, operate, binary(level + 1)];
      rule = (n) => Number(apply(left(n), right(n)));
    }
    return rule;
  }

  function operand(): Rule {
    if (take('n')) return (n) => n;
    if (take('!')) {
      const negated = operand();
      return (n) => Number(negated(n) === 0);
    }
    if (take('(')) {
      const inner = conditional();
      return take(')') ? inner : fail();
    }
    const value = Number(tokens[at++]);
    return Number.isNaN(value) ? fail() : () => value;
  }

  const isTooLarge = source.length > maxLength || tokens.filter((it) => it === '(').length > maxBrackets;
  const rule = isTooLarge ? fail() : conditional();
  return at === tokens.length ? rule : fail();
}

/** Returns a language's rule, for a file that has none. Its forms are the categories of whole numbers, in CLDR's order. */
export function pluralRuleOf(locale: string): Rule {
  const rules = new Intl.PluralRules([locale.replace(/[-_].*/, ''), 'en']);
  const used = new Set(Array.from({ length: 200 }, (_, count) => rules.select(count)));
  const order = (['zero', 'one', 'two', 'few', 'many', 'other'] as const).filter((category) => used.has(category));
  return (count) => {
    const index = order.indexOf(rules.select(count));
    return index < 0 ? order.length - 1 : index;
  };
}
