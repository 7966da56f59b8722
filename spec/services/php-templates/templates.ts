// Makes PHP view scripts, and data for them. Operators are joined with few brackets, so that precedence is tested.
import { phpFunctions } from 'forecourt/views';
import { kindsByFunction, kindsOfCall, phpLiteral, strictKinds, values } from './values.js';

const functionNames = [...kindsByFunction.keys()];
const html = [
  '<p>',
  '</p>',
  'text',
  ' ',
  '\n',
  '\n\n',
  '\r\n',
  '\t',
  '  <li>\n',
  'é & ü',
  '{{ x }}',
  '{% y %}',
  '{',
  '}',
  '%}',
  '-',
  '"',
  '?',
];
const arithmetic = ['+', '-', '*', '/', '%', '+', '-', '*'];
const comparisons = ['==', '!=', '<>', '===', '!==', '<', '>', '<=', '>='];
const logic = ['&&', '||', '&&', '||', 'and', 'or', 'xor'];

class TemplateMaker {
  variables = {};
  #random;
  #locals = [];
  #loops = 0;
  #names = 0;

  constructor(random) {
    this.#random = random;
  }

  #one(...makers) {
    return this.#random.pick(makers)();
  }

  #variable(value) {
    const name = `v${++this.#names}`;
    this.variables[name] = value;
    return `$this->${name}`;
  }

  #leaf(kind) {
    const random = this.#random;
    if (kind === 'any' && this.#locals.length > 0 && random.chance(0.5)) return random.pick(this.#locals);
    if (kind === 'any' && random.chance(0.05)) return random.pick(['$this->missing', '$this->missing["a"]']);
    const value = random.pick(values[kind]);
    // The converter refuses the literals that have exponents, and makes LF of each CRLF in a file.
    const isAwkward = /\de[+-]|\\r/.test(JSON.stringify(value));
    if (isAwkward || random.chance(0.5)) return this.#variable(value);
    if (kind === 'number' && random.chance(0.1)) return random.pick(['2.0', '1e3', '0x1F', '010', '1_000', '.5']);
    return typeof value === 'number' && value < 0 ? `(${value})` : phpLiteral(value);
  }

  #member() {
    const random = this.#random;
    const array = this.#variable(random.pick(values.array));
    return this.#one(
      () => `${array}[${this.#leaf('key')}]`,
      () =>
        `${array}[${random.pick([0, 1])}][${random.pick(['"name"', '"id"'])}]`.replace(
          array,
          this.#variable(values.array.at(-2)),
        ),
      () =>
        `${this.#variable(random.pick(['abc', '0', '', 'x y']))}[${random.pick([0, 1, -1])}] ?? ''`.replace(
          /.+/,
          '($&)',
        ),
    );
  }

  #call(depth) {
    const name = this.#random.pick(functionNames);
    const args = kindsOfCall(this.#random, name, phpFunctions[name]).map((kind) =>
      strictKinds.has(kind) || kind === 'moment' || this.#random.chance(0.7)
        ? this.#leaf(kind)
        : this.expression(depth - 1, kind),
    );
    // Beyond its sign, strcmp's result differs from one machine to the next.
    return name === 'strcmp' ? `(strcmp(${args.join(', ')}) < 0)` : `${name}(${args.join(', ')})`;
  }

  #chain(depth, operators, kind) {
    const [first, ...rest] = this.#random.some(2, 3, () => this.expression(depth - 1, kind));
    return first + rest.map((it) => ` ${this.#random.pick(operators)} ${it}`).join('');
  }

  /** An expression that needs no brackets around it. */
  expression(depth, kind = 'any') {
    const random = this.#random;
    if (depth <= 0 || random.chance(0.2)) return this.#leaf(kind);
    const inner = (as = 'any') => this.expression(depth - 1, as);
    const sum = () => this.#chain(depth, arithmetic, 'number');
    const test = () => `${inner()} ${random.pick(comparisons)} ${inner()}`;
    const numeric = [
      () => `(${sum()})`,
      () => `(${sum()})`,
      () => `(${random.pick('-+')} ${inner('number')})`,
      () => `(${random.pick(['int', 'float'])}) ${inner()}`,
      () => `count(${inner('array')})`,
    ];
    const textual = [
      () => `(${this.#chain(depth, ['.'], 'any')})`,
      () => `(${inner('text')} . ${this.#chain(depth, ['*', '%', '*', '/', '*', '+'], 'number')})`,
      () => `"a\\t\\$ {${this.#leaf('word').replace(/^'.*/s, this.#variable('é'))}} ${this.#locals[0] ?? ''}\\n"`,
      () => `(string) ${inner()}`,
    ];
    const lists = [
      () => `[${random.some(0, 3, () => inner()).join(', ')}]`,
      () => `array(${random.some(1, 3, () => `${this.#leaf('key')} => ${inner()}`).join(', ')})`,
      () => `(array) ${inner()}`,
    ];
    const byKind = { number: numeric, text: textual, word: textual, array: lists };
    if (kind !== 'any') return kind in byKind ? this.#one(...byKind[kind]) : this.#leaf(kind);
    return this.#one(
      () => this.#one(...numeric),
      () => this.#one(...textual),
      () => this.#one(...lists),
      () => this.#call(depth),
      () => this.#call(depth),
      () => this.#call(depth),
      () => this.#member(),
      () => `(${test()})`,
      () => `(${sum()} ${random.pick(comparisons)} ${sum()})`,
      () => `(${test()} ${random.pick(logic)} ${this.#chain(depth, logic, 'any')})`,
      () => `${random.pick(['!', '!!', '(bool) '])}${inner()}`,
      () => `(${this.#one(test, inner)} ? ${inner()} : ${inner()})`,
      () => `(${inner()} ${random.pick(['?:', '??'])} ${inner()})`,
      () => `${random.pick(['isset', 'empty'])}(${this.#variable(random.pick(values.any))})`,
      () => `${random.pick(['isset', 'empty'])}(${this.#variable(random.pick(values.array))}[${this.#leaf('key')}])`,
      () => {
        const divisor = this.#variable(random.pick([0, 0, 4, '0', null]));
        return `(${divisor} ${random.pick([`&& 8 / ${divisor} > 1`, `? 8 % ${divisor} : 'none'`])})`;
      },
    );
  }

  #tag(code) {
    const { pick } = this.#random;
    return `${pick(['<?php ', '<?php ', '<? ', '<?php\n  '])}${code}${pick([' ', ' ', '', '\n'])}?>${pick(['', '', '\n', '\r\n', ' \n'])}`;
  }

  #local() {
    return this.#locals.length > 0 && this.#random.chance(0.5) ? this.#random.pick(this.#locals) : `$x${++this.#names}`;
  }

  #simple() {
    const random = this.#random;
    const assign = (make) => {
      const name = this.#local();
      const code = make(name);
      this.#locals.push(name);
      return code;
    };
    const [number, list] = [`$n${++this.#names}`, `$l${this.#names}`];
    return this.#one(
      () => `echo ${this.expression(2)};`,
      () => `echo ${this.expression(1)}, ${this.expression(1)};`,
      () => `print ${this.expression(1)};`,
      () => `echo $this->escape(${this.expression(1)});`,
      () => `echo '<i>' . $this->escape(${this.#leaf('text')}) . ${this.#leaf('text')};`,
      () => assign((name) => `${name} = ${this.expression(2)};`),
      () => assign((name) => `${name} .= ${this.expression(1)};`),
      () =>
        `${number} = ${this.#leaf('small')}; ${number}${random.pick(['++', '--', ' += 2', ' *= 1.5', ' %= 3'])}; echo ${number};`,
      () =>
        `${list} = ${this.#leaf('array')}; ${list}[${random.pick(['', this.#leaf('key')])}] = ${this.expression(1)}; echo json_encode(${list});`,
      () => `/* a comment */ echo ${this.#leaf('any')};`,
    );
  }

  /** A structure in either syntax. Each part is a head, and the block that follows it. */
  #structure(keyword, parts) {
    const usesColons = this.#random.chance(0.5);
    const blocks = parts.map(
      ([head, block], at) => this.#tag(usesColons ? `${head}:` : `${at ? '} ' : ''}${head} {`) + block,
    );
    return blocks.join('') + this.#tag(usesColons ? `end${keyword};` : '}');
  }

  #loop(depth, keyword, head, names) {
    const before = this.#locals;
    this.#locals = [...names, ...before];
    this.#loops++;
    const body = this.#tag(`echo ${names.join(", ':', ")};`) + this.block(depth - 1);
    this.#loops--;
    // PHP keeps a loop's variables after the loop.
    if (this.#random.chance(0.9)) this.#locals = this.#locals.filter((it) => !names.includes(it));
    return this.#structure(keyword, [[head, body]]);
  }

  #switch(depth) {
    const random = this.#random;
    const label = () => `case ${phpLiteral(random.pick([0, 1, '1', 'a', '', null, true, '1e3', 1000]))}:`;
    const loops = this.#loops;
    this.#loops = 0;
    const heads = [
      ...random.some(1, 3, () => random.some(1, 2, label).join(' ')),
      ...random.some(0, 1, () => 'default:'),
    ];
    const [open, close] = random.pick([
      ['{', '}'],
      [':', 'endswitch;'],
    ]);
    const start = `<?php switch (${this.#leaf(random.pick(['any', 'word']))}) ${open}`;
    const cases = heads.map((head) => ` ${head} ?>${this.block(depth - 1)}<?php ${random.chance(0.9) ? 'break;' : ''}`);
    this.#loops = loops;
    return `${start}${cases.join('')} ${close} ?>`;
  }

  #statement(depth) {
    const random = this.#random;
    const flat = [
      () => random.some(1, 3, () => random.pick(html)).join(''),
      () => this.#tag(random.some(1, 2, () => this.#simple()).join(random.pick([' ', '\n']))),
      () =>
        `<?=${random.pick(['', ' '])}${this.expression(2)}${random.pick(['', ';', ' '])}?>${random.pick(['', '\n'])}`,
    ];
    if (this.#loops > 0 && random.chance(0.2))
      return this.#tag(`if (${this.expression(1)}) ${random.pick(['break', 'continue'])};`);
    if (depth <= 0 || random.chance(0.5)) return this.#one(...flat);
    const [key, item] = [`$k${++this.#names}`, `$item${this.#names}`];
    const branch = (head) => [head, this.block(depth - 1)];
    const condition = () =>
      this.#structure('if', [
        branch(`if (${this.expression(2)})`),
        ...random.some(0, 1, () => branch(`elseif (${this.expression(1)})`)),
        ...random.some(0, 1, () => branch('else')),
      ]);
    return this.#one(
      condition,
      condition,
      () => this.#loop(depth, 'foreach', `foreach (${this.expression(1, 'array')} as ${item})`, [item]),
      () =>
        this.#loop(
          depth,
          'foreach',
          `foreach (${this.#leaf(random.pick(['array', 'array', 'any']))} as ${key} => ${item})`,
          [key, item],
        ),
      () => {
        // The counter is kept from the body's assignments, which could make the loop endless.
        const head = `for (${key} = ${random.between(0, 2)}; ${key} ${random.pick(['<', '<='])} ${this.#variable(random.pick([0, 3, '2', 2.5]))}; ${key}++)`;
        return this.#loop(depth, 'for', head, [item]).replace(`echo ${item};`, `echo ${key};`);
      },
      () => this.#switch(depth),
    );
  }

  block(depth) {
    return this.#random.some(1, 2, () => this.#statement(depth)).join('');
  }
}

export function generateTemplate(random) {
  const maker = new TemplateMaker(random);
  return { source: maker.block(2) + maker.block(1), variables: maker.variables };
}
