// What a template means, apart from how it is run. `describe.ts` builds this, and `print.ts` turns it into JavaScript.
import type { Context, Template as Node, Token } from 'liquidjs';
import type { Handler } from '../markup-filters.js';

export interface Argument {
  /** Only a named argument has one. */
  readonly name: string | undefined;
  readonly value: Expression;
}

export type Hash = readonly (Argument & { readonly name: string })[];

/** `wish.tags[0]` or `wish[field]`. The first key names a variable, unless the path starts at a value: `'text'.size`. */
export interface Path {
  readonly kind: 'path';
  readonly start: Expression | undefined;
  readonly keys: readonly Expression[];
  readonly token: Token;
}

export interface FilterCall {
  readonly kind: 'filter';
  readonly name: string;
  readonly input: Expression;
  readonly args: readonly Argument[];
  readonly handler: Handler;
  readonly token: Token;
}

/** A view helper, called as a tag or as a filter. A filter's input is the first argument. */
export interface HelperCall {
  readonly kind: 'helper';
  readonly name: string;
  readonly args: readonly Argument[];
  /** What stands between `do` and the end tag. */
  readonly body?: Body;
  readonly token: Token;
}

/** Only one of two values is evaluated. Without a `consequent`, a subject that passes the test is itself the result. */
export interface Choice {
  readonly kind: 'choice';
  readonly subject: Expression;
  readonly test: (value: unknown) => boolean;
  readonly consequent: Expression | undefined;
  readonly alternative: Expression;
}

export type Expression =
  | { readonly kind: 'literal'; readonly value: unknown }
  | Path
  | { readonly kind: 'range'; readonly from: Expression; readonly to: Expression }
  | { readonly kind: 'operation'; readonly operator: string; readonly operands: readonly Expression[] }
  | Choice
  | FilterCall
  | HelperCall
  /** A template's name with outputs in it: `'rows/{{ kind }}'`. */
  | { readonly kind: 'interpolation'; readonly body: Body }
  /** Something that only liquidjs can evaluate, such as operands with no operator. */
  | { readonly kind: 'unknown'; evaluate(this: void, context: Context): unknown };

export interface Printed {
  readonly value: Expression;
  /** The last filter is marked `raw`, so the value is not escaped. */
  readonly isRaw: boolean;
}

export interface Loop {
  readonly variable: string;
  readonly collection: Expression;
  /** `limit`, `offset`, `reversed` and `cols`. */
  readonly modifiers: Hash;
  /** What templates see as `forloop.name`. */
  readonly name: string;
  readonly body: Body;
}

/** A use of another template. */
export interface Inclusion {
  readonly name: Expression;
  readonly args: Hash;
  /** The file that a relative name starts from. */
  readonly currentFile: string | undefined;
}

/** The `with` or `for` of a `render` or `include`. */
export interface Binding {
  readonly value: Expression;
  readonly alias: string | undefined;
  readonly text: string;
}

interface Tags {
  text: { text: string };
  output: Printed;
  echo: Printed;
  assign: { name: string; value: Expression };
  capture: { name: string; body: Body };
  counter: { name: string; step: 1 | -1 };
  cycle: { group: Expression | undefined; text: string; candidates: readonly Printed[] };
  if: { branches: readonly { test: Expression; isNegated: boolean; body: Body }[]; otherwise: Body };
  case: { subject: Expression; branches: readonly { values: readonly Expression[]; body: Body }[]; otherwise: Body };
  for: Loop & { otherwise: Body };
  tablerow: Loop;
  break: object;
  continue: object;
  /** The `liquid` and `php_rules` tags. */
  group: { body: Body };
  render: Inclusion & { with: Binding | undefined; for: Binding | undefined };
  include: Inclusion & { with: Binding | undefined };
  /** `layout none` has no `layout`. */
  layout: { layout: Inclusion | undefined; body: Body };
  block: { name: string; body: Body };
  /** A tag that the application added or replaced. */
  unknown: object;
}

export type Kind = keyof Tags;

/** A statement before its node is attached. */
export type Parts = { [Name in Kind]: { readonly kind: Name } & Readonly<Tags[Name]> }[Kind];

export type Statement<Name extends Kind = Kind> = Extract<Parts, { kind: Name }> & {
  /** liquidjs's node, which has the place in the file. */
  readonly node: Node;
  /** Whether a `break` or `continue` may be pending after it. */
  readonly mayInterrupt: boolean;
  /** Whether `block.super` is read within it. That renders another block, which may do anything. */
  readonly readsSuper: boolean;
};

export type Body = readonly Statement[];
