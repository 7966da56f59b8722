import type { Liquid } from 'liquidjs';
import { type Code, js, quote } from './code.js';
import type { Body, Inclusion, Kind, Loop, Printed, Statement } from './description.js';
import { callCost, ValuePrinter } from './print-values.js';
import { type Compiled, Writer } from './writer.js';

/** Returns the compiled partial or layout that a name leads to from one tag. */
export type Link = (name: unknown) => Compiled;

export interface PrintSetting {
  readonly liquid: Liquid;
  link(this: void, kind: 'partials' | 'layouts', currentFile: string | undefined): Link;
  /** Has liquidjs render the very nodes that are being printed. */
  readonly interpreted: Compiled;
}

const isInterrupted = js`(context.breakCalled || context.continueCalled)`;
const clearInterrupts = js`context.breakCalled = context.continueCalled = false;`;
/** A long loop joins its output after this many items. */
const itemsInChunk = 128;

/** Turns a description into a generator function that returns the output. */
export function print(body: Body, setting: PrintSetting): Compiled {
  return new Printer(setting).template(body);
}

/** Whether liquidjs must render a statement, because its effect hangs on details of the interpreter. */
function needsInterpreter(statement: Statement): boolean {
  // After a `break`, each later `when` that matches still renders its first node.
  if (statement.kind === 'case' && statement.mayInterrupt) return true;
  if ('variable' in statement && ['forloop', 'tablerowloop'].includes(statement.variable)) return true;
  return statement.readsSuper;
}

/** Joins neighbouring pieces of text, such as those around a comment. */
function joinText(body: Body): Body {
  const joined: Statement[] = [];
  for (const statement of body) {
    const last = joined.at(-1);
    if (statement.kind === 'text' && last?.kind === 'text')
      joined.push({ ...(joined.pop() as Statement<'text'>), text: last.text + statement.text });
    else joined.push(statement);
  }
  return joined;
}

class Printer {
  readonly #setting: PrintSetting;
  readonly #writer = new Writer();
  readonly #values: ValuePrinter;

  constructor(setting: PrintSetting) {
    this.#setting = setting;
    this.#values = new ValuePrinter(this.#writer, setting.liquid, (body) => this.#capture(body));
  }

  template(body: Body): Compiled {
    const writer = this.#writer;
    // With a `break` pending from the start, liquidjs renders one node and stops.
    writer.line(js`if ${isInterrupted} return yield ${writer.constant(this.#setting.interpreted)}(context);`);
    writer.checkTime();
    if (body[0]) writer.at(body[0].node);
    this.#body(body);
    return writer.finish();
  }

  /** Prints statements in turn, up to a `break` or `continue`. */
  #body(body: Body): void {
    const [writer, values] = [this.#writer, this.#values];
    const [label, outerNode] = [writer.name(), values.node];
    writer.block(js`${label}:`, () => {
      for (const statement of joinText(body)) {
        values.node = statement.node;
        writer.spend(1);
        if (statement.kind === 'text') this.#statements.text(statement);
        else writer.block(js``, () => this.#statement(statement));
        if (statement.mayInterrupt) writer.line(js`if ${isInterrupted} break ${label};`);
      }
    });
    values.node = outerNode;
  }

  #statement(statement: Statement): void {
    this.#statements[needsInterpreter(statement) ? 'unknown' : statement.kind](statement as never);
  }

  /** Writes a line whose errors belong to the current statement. */
  #run(code: Code): void {
    this.#writer.at(this.#values.node);
    this.#writer.line(code);
  }

  /** Declares a variable for a value whose errors belong to the current statement. */
  #result(code: Code): Code {
    this.#writer.at(this.#values.node);
    return this.#writer.variable(code);
  }

  #capture(body: Body): Code {
    const before = this.#writer.variable(js`out`);
    this.#writer.line(js`out = '';`);
    this.#body(body);
    const text = this.#writer.variable(js`out`);
    this.#writer.line(js`out = ${before};`);
    return text;
  }

  readonly #statements: { [Name in Kind]: (statement: Statement<Name>) => void } = {
    text: ({ text }) => void (text && this.#writer.line(js`out += ${quote(text)};`)),
    output: ({ value, isRaw }) =>
      this.#run(
        isRaw ? js`out += rawText(${this.#values.plain(value)});` : js`out += print(${this.#values.value(value)});`,
      ),
    echo: (echo) => this.#run(js`out += ${echo.isRaw ? js`rawText` : js`print`}(${this.#values.plain(echo.value)});`),
    cycle: (statement) => this.#cycle(statement),
    group: ({ body }) => this.#body(body),

    assign: ({ name, value }) => this.#run(js`context.bottom()[${quote(name)}] = ${this.#values.value(value)};`),
    capture: ({ name, body }) => this.#run(js`context.capture(${quote(name)}, ${this.#capture(body)});`),
    counter: ({ name, step }) => this.#run(js`out += count(context, ${quote(name)}, ${quote(step)});`),

    if: (statement) => this.#if(statement),
    case: (statement) => this.#case(statement),
    for: (statement) => this.#for(statement),
    tablerow: (statement) => this.#tablerow(statement),
    break: () => this.#writer.line(js`context.breakCalled = true;`),
    continue: () => this.#writer.line(js`context.continueCalled = true;`),

    render: (statement) => this.#nested(() => this.#render(statement)),
    include: (statement) => this.#nested(() => this.#include(statement)),
    layout: (statement) => this.#nested(() => this.#layout(statement)),
    // liquidjs keeps track of blocks. Their bodies come back to the compiler.
    block: (statement) => this.#interpret(statement),
    unknown: (statement) => this.#interpret(statement),
  };

  #interpret({ node }: Statement): void {
    this.#writer.spend(callCost);
    this.#run(js`out = yield interpret(context, ${this.#writer.constant(node)}, out);`);
  }

  #cycle({ group, text, candidates }: Statement<'cycle'>): void {
    const key = group ? js`'cycle:group:'.concat(${this.#values.value(group)})` : quote(`cycle:args:${text}`);
    const position = this.#result(js`nextInCycle(context, ${key}, ${quote(candidates.length)})`);
    candidates.forEach(({ value, isRaw }: Printed, at) => {
      this.#writer.block(js`if (${position} === ${quote(at)})`, () => {
        const result = this.#values.plain(value);
        this.#run(isRaw ? js`out += rawText(${result} || '');` : js`out += print(${result});`);
      });
    });
  }

  #if({ branches, otherwise }: Statement<'if'>): void {
    const writer = this.#writer;
    const end = writer.name();
    writer.block(js`${end}:`, () => {
      for (const { test, isNegated, body } of branches) {
        const isTrue = js`isTrue(context, ${this.#values.plain(test)})`;
        writer.block(isNegated ? js`if (!${isTrue})` : js`if (${isTrue})`, () => {
          this.#body(body);
          writer.line(js`break ${end};`);
        });
      }
      this.#body(otherwise);
    });
  }

  /** As in Liquid, every `when` that matches is rendered. */
  #case({ subject, branches, otherwise }: Statement<'case'>): void {
    const [writer, values] = [this.#writer, this.#values];
    const [wanted, hasMatched] = [values.plain(subject), writer.variable(js`false`)];
    for (const branch of branches) {
      const [skip, matched] = [writer.name(), writer.name()];
      writer.block(js`${skip}:`, () => {
        writer.block(js`${matched}:`, () => {
          for (const value of branch.values)
            writer.line(js`if (${values.operation('==', [wanted, values.value(value)])}) break ${matched};`);
          writer.line(js`break ${skip};`);
        });
        writer.line(js`${hasMatched} = true;`);
        this.#body(branch.body);
      });
    }
    writer.block(js`if (!${hasMatched})`, () => this.#body(otherwise));
  }

  #for(loop: Statement<'for'>): void {
    const [writer, values] = [this.#writer, this.#values];
    const items = this.#result(js`itemsOf(${values.value(loop.collection)})`);
    // `offset: continue` reads where the last loop of this name stopped.
    const position = quote(`continue-${loop.name}`);
    let offset = js`0`;
    if (loop.modifiers.length > 0) {
      const code = writer.variable(js`context.getRegister(${position}, {})`);
      const modifiers = values.withLocals([['continue', { code }]], () => values.hash(loop.modifiers));
      this.#run(js`${items} = selectItems(${items}, ${modifiers});`);
      offset = js`(${modifiers}.offset || 0)`;
    }
    this.#run(js`context.setRegister(${position}, ${offset} + ${items}.length);`);
    writer.block(js`if (${items}.length === 0)`, () => this.#body(loop.otherwise));
    writer.block(js`else`, () => {
      const scope = writer.variable(js`enterLoop(context, ${items}.length, ${quote(loop.name)})`);
      writer.block(js`try`, () => this.#iterate(loop, items, scope, 'forloop', () => this.#body(loop.body)));
      writer.line(js`finally { leaveLoop(context); }`);
    });
  }

  #tablerow(loop: Statement<'tablerow'>): void {
    const [writer, values] = [this.#writer, this.#values];
    const all = this.#result(js`itemsOf(${values.value(loop.collection)})`);
    const modifiers = values.hash(loop.modifiers);
    const items = this.#result(js`selectRows(${all}, ${modifiers})`);
    const columns = js`${modifiers}.cols || ${items}.length`;
    const state = writer.variable(js`new Tablerowloop(${items}.length, ${quote(loop.name)}, ${columns})`);
    const scope = writer.variable(js`Object.assign(blankVariables(), { tablerowloop: ${state} })`);
    writer.line(js`context.push(${scope});`);
    writer.block(js`try`, () => {
      this.#iterate(loop, items, scope, 'tablerowloop', () => {
        this.#run(js`out += startCell(${state});`);
        this.#body(loop.body);
        writer.line(js`out += '</td>';`);
      });
      writer.line(js`if (${items}.length > 0) out += '</tr>';`);
    });
    writer.line(js`finally { ${clearInterrupts} context.pop(); }`);
  }

  /** The loop's variables are read from JavaScript variables. The scope has them too, for code that is not compiled here. */
  #iterate({ variable, body }: Loop, items: Code, scope: Code, stateName: string, printBody: () => void): void {
    const writer = this.#writer;
    const state = writer.variable(js`${scope}[${quote(stateName)}]`);
    const [index, finished] = [writer.name(), writer.variable(js`out`)];
    writer.line(js`out = '';`);
    writer.block(js`for (let ${index} = 0; ${index} < ${items}.length; ${index}++, ${state}.next())`, () => {
      writer.checkTime();
      const item = writer.variable(js`${scope}[${quote(variable)}] = ${items}[${index}]`);
      this.#values.withLocals(
        [
          [variable, { code: item }],
          [stateName, { code: state, isLoop: true }],
        ],
        printBody,
      );
      if (body.some(({ mayInterrupt }) => mayInterrupt))
        writer.line(js`if (context.breakCalled) break; ${clearInterrupts}`);
      writer.line(js`if ((${index} + 1) % ${quote(itemsInChunk)} === 0) { ${finished} += flatten(out); out = ''; }`);
    });
    writer.line(js`out = ${finished} + out;`);
  }

  #nested(printTag: () => void): void {
    this.#run(js`renderState.descend();`);
    printTag();
    this.#writer.line(js`renderState.ascend();`);
  }

  /** Returns the template's name, and the code that finds the template. */
  #link(kind: 'partials' | 'layouts', { name, currentFile }: Inclusion): { name: Code; template: Code } {
    const value = this.#values.value(name);
    if (name.kind !== 'literal' || !name.value) this.#run(js`checkName(${value});`);
    return { name: value, template: js`${this.#writer.constant(this.#setting.link(kind, currentFile))}(${value})` };
  }

  #render(tag: Statement<'render'>): void {
    const [writer, values] = [this.#writer, this.#values];
    const { name, template } = this.#link('partials', tag);
    const child = writer.variable(js`context.spawn()`);
    const scope = values.hash(tag.args, writer.variable(js`${child}.bottom()`));
    if (tag.with)
      this.#run(js`${scope}[${tag.with.alias ? quote(tag.with.alias) : name}] = ${values.value(tag.with.value)};`);
    const call = js`out += yield* ${template}(${child});`;
    if (!tag.for) return this.#run(call);

    const [item, alias] = [writer.name(), String(tag.for.alias)];
    const items = this.#result(js`itemsOf(${values.value(tag.for.value)})`);
    writer.line(js`${scope}.forloop = new Forloop(${items}.length, ${quote(`${alias}-${tag.for.text}`)});`);
    writer.block(js`for (const ${item} of ${items})`, () => {
      this.#run(js`${scope}[${quote(alias)}] = ${item}; ${call} ${scope}.forloop.next();`);
    });
  }

  #include(tag: Statement<'include'>): void {
    const { name, template } = this.#link('partials', tag);
    const saved = this.#writer.variable(js`hideBlocks(context)`);
    const scope = this.#values.hash(tag.args);
    if (tag.with) this.#run(js`${scope}[${name}] = ${this.#values.value(tag.with.value)};`);
    this.#run(js`context.push(${scope}); out += yield* ${template}(context); context.pop();`);
    this.#writer.line(js`context.restoreRegister(${saved});`);
  }

  #layout({ layout, body }: Statement<'layout'>): void {
    const writer = this.#writer;
    if (!layout) {
      writer.line(js`context.setRegister('blockMode', printBlocks);`);
      return this.#body(body);
    }
    const template = this.#result(this.#link('layouts', layout).template);
    writer.line(js`context.setRegister('blockMode', storeBlocks);`);
    const scope = this.#values.hash(layout.args, this.#result(js`startLayout(context, ${this.#capture(body)})`));
    this.#run(js`context.push(${scope}); out += yield* ${template}(context); context.pop();`);
  }
}
