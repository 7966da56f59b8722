import type { Token } from 'liquidjs';
import type { Outline, OutlineArgument, OutlineValue } from '../../outline.js';
import type { Argument, Body, Expression } from '../compiler/description.js';

/** Turns described expressions into plain data. */
export class ValueOutliner {
  readonly #outline: (body: Body) => Outline;

  constructor(outline: (body: Body) => Outline) {
    this.#outline = outline;
  }

  args(args: readonly Argument[]): OutlineArgument[] {
    return args.map(({ name, value }) => ({ name, value: this.value(value) }));
  }

  value(given: Expression): OutlineValue {
    const all = (...values: (Expression | undefined)[]): OutlineValue[] =>
      values.flatMap((it) => (it ? [this.value(it)] : []));
    switch (given.kind) {
      case 'literal': {
        const { value } = given;
        const isPlain = typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean';
        return { kind: 'literal', value: isPlain ? value : null };
      }
      case 'path': {
        const { props, begin } = given.token as Token & { props: Token[] };
        const keys = given.keys.map((key, at) => ({ key: this.value(key), at: props[at]?.begin ?? begin }));
        return { kind: 'path', start: given.start && this.value(given.start), keys };
      }
      case 'range':
        return { kind: 'range', operands: all(given.from, given.to) };
      case 'operation':
        return { kind: 'operation', operands: all(...given.operands) };
      case 'choice':
        return { kind: 'choice', operands: all(given.subject, given.consequent, given.alternative) };
      case 'filter': {
        const args = [{ value: this.value(given.input) }, ...this.args(given.args)];
        return { kind: 'filter', name: given.name, args, at: given.token?.begin ?? 0 };
      }
      case 'helper': {
        const body = given.body && this.#outline(given.body);
        return { kind: 'helper', name: given.name, args: this.args(given.args), body, at: given.token?.begin ?? 0 };
      }
      case 'interpolation': {
        const operands = this.#outline(given.body).flatMap((step) => (step.kind === 'print' ? [step.value] : []));
        return { kind: 'unknown', operands };
      }
      default:
        return { kind: 'unknown', operands: [] };
    }
  }
}
