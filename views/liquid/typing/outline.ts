import type { Liquid, Template as Node } from 'liquidjs';
import type { Outline, OutlineArgument, OutlineValue } from '../../outline.js';
import { CacheTag } from '../cache-tag.js';
import { Describer } from '../compiler/describe.js';
import { ValueDescriber } from '../compiler/describe-values.js';
import type { Binding, Body, Expression, Statement } from '../compiler/description.js';
import { RenderScriptTag, ShareTag } from '../php/scripts.js';
import { ValueOutliner } from './outline-values.js';

/** Reduces the compiler's description of a template to what a check of its types needs. */
export class Outliner {
  readonly #liquid: Liquid;
  readonly #describer: Describer;
  readonly #values = new ValueOutliner((body) => this.#body(body));

  constructor(liquid: Liquid, ownTags: Liquid['tags']) {
    this.#liquid = liquid;
    this.#describer = new Describer(liquid, ownTags);
  }

  outline(nodes: readonly Node[]): Outline {
    return this.#body(this.#describer.body(nodes));
  }

  #body(body: Body): Outline {
    return body.flatMap((statement) => this.#steps(statement));
  }

  #steps(it: Statement): Outline {
    const at = it.node.token?.begin ?? 0;
    const value = (expression: Expression): OutlineValue => this.#values.value(expression);
    const evaluate = (expression: Expression): Outline => [{ kind: 'evaluate', value: value(expression), at }];
    switch (it.kind) {
      case 'output':
      case 'echo':
        return [{ kind: 'print', value: value(it.value), at }];
      case 'cycle':
        return it.candidates.map((candidate) => ({ kind: 'print', value: value(candidate.value), at }));
      case 'assign':
        return [{ kind: 'assign', name: it.name, value: value(it.value), at }];
      case 'counter':
        return [{ kind: 'share', name: it.name, at }];
      case 'capture':
      case 'block':
        return [{ kind: it.kind, name: it.name, body: this.#body(it.body), at }];
      case 'group':
        return this.#body(it.body);
      case 'if':
      case 'case': {
        const tests =
          it.kind === 'if'
            ? it.branches.map(({ test }) => test)
            : [it.subject, ...it.branches.flatMap((b) => b.values)];
        const bodies = [...it.branches.map(({ body }) => body), it.otherwise].map((body) => this.#body(body));
        return [{ kind: 'branch', tests: tests.map(value), bodies, at }];
      }
      case 'for':
      case 'tablerow': {
        // `offset: continue` is a keyword that parses as a variable.
        const modifiers = it.modifiers.filter(
          ({ value }) => value.kind !== 'path' || value.token.getText() !== 'continue',
        );
        const loop = { name: it.variable, counter: `${it.kind}loop`, value: value(it.collection), at };
        return [
          ...modifiers.flatMap((modifier) => evaluate(modifier.value)),
          { kind: 'loop', ...loop, body: this.#body(it.body) },
          { kind: 'branch', tests: [], bodies: it.kind === 'for' ? [this.#body(it.otherwise)] : [], at },
        ];
      }
      case 'render':
      case 'include': {
        const name = value(it.name);
        const bound = ({ alias, value: given }: Binding): OutlineArgument => ({
          name: alias ?? (name.kind === 'literal' ? String(name.value) : undefined),
          value: value(given),
        });
        const args = [...this.#values.args(it.args), ...(it.with ? [bound(it.with)] : [])];
        return [
          { kind: it.kind, value: name, args, each: it.kind === 'render' && it.for ? bound(it.for) : undefined, at },
        ];
      }
      case 'layout': {
        const body = this.#body(it.body);
        if (!it.layout) return body;
        return [{ kind: 'layout', value: value(it.layout.name), args: this.#values.args(it.layout.args), body, at }];
      }
      case 'unknown':
        return this.#undescribed(it.node, at);
      default:
        return [];
    }
  }

  /** Our own tags that the compiler leaves to liquidjs. */
  #undescribed(node: Node, at: number): Outline {
    if (node instanceof CacheTag) {
      const describer = new ValueDescriber(this.#liquid);
      const keys = node.given.values.map((token) => this.#values.value(describer.token(token)));
      return [...keys.map((value) => ({ kind: 'evaluate' as const, value, at })), ...this.outline(node.body)];
    }
    if (node instanceof ShareTag) return [{ kind: 'share', name: node.token.args.trim(), at }];
    const { file } = node as { file?: unknown };
    if (node instanceof RenderScriptTag && typeof file === 'string')
      return [{ kind: 'include', value: { kind: 'literal', value: file }, args: [], at }];
    return [{ kind: 'unknown', at }];
  }
}
