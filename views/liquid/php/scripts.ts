// What converted templates need in order to treat variables and loops as ZF1's view scripts do.
import {
  type Context,
  type Emitter,
  evalToken,
  IncludeTag,
  type Liquid,
  Tag,
  type Template,
  type Token,
  toValue,
} from 'liquidjs';
import { ForecourtError } from '../../../kernel/index.js';
import { toText } from '../../markup.js';
import type { ViewContext } from '../context.js';
import { HelperTag } from '../helper-calls.js';
import { entriesOf } from './arrays.js';
import { isArray } from './values.js';

/** `{% share title %}` makes an assigned variable one of the view's, which the layout sees too. */
export class ShareTag extends Tag {
  readonly #name = this.tokenizer.readNonEmptyIdentifier()?.content;

  constructor(...args: ConstructorParameters<typeof IncludeTag>) {
    super(args[0], args[1], args[2]);
    this.tokenizer.assert(this.#name, 'expected the name of a variable');
  }

  render(context: ViewContext): void {
    const name = this.#name as string;
    const value: unknown = Reflect.get(context.scopeOf(name), name);
    // The assigned copy would hide what another script shares later.
    Reflect.deleteProperty(context.bottom(), name);
    Reflect.set(context.environments, name, value);
    const { viewVariables } = context.renderState.request;
    if (viewVariables) viewVariables[name] = value;
  }
}

/** `{% render_script 'menu' %}` is an `include` that shares the view's variables, and none that are assigned. */
export class RenderScriptTag extends IncludeTag {
  override *render(context: Context, emitter: Emitter): Generator<unknown, void, unknown> {
    const { renderState } = context as ViewContext;
    const { file, currentFile } = this as unknown as { file: unknown; currentFile?: string };
    const name = typeof file === 'string' ? file : toText(yield evalToken(file as Token, context));
    const nodes = (yield this.liquid._parsePartialFile(name, context.sync, currentFile)) as Template[];
    renderState.descend();
    yield this.liquid.renderer.renderTemplates(nodes, context.spawn(context.environments), emitter);
    renderState.ascend();
  }
}

function numberOf(given: unknown): number {
  const value: unknown = toValue(given);
  const isNumeric = typeof value !== 'boolean' && toText(value).trim() !== '';
  const number = isNumeric ? Number(toText(value)) : NaN;
  if (Number.isFinite(number)) return number;
  throw new ForecourtError('ARGUMENT_INVALID', `A loop counts with ${JSON.stringify(toText(value))}. Give it a number`);
}

/** `10 | php_steps: '>', 0, -2` lists the values of the counter in `for ($i = 10; $i > 0; $i -= 2)`. */
function steps(this: { context: Context }, start: unknown, operator: unknown, limit: unknown, step: unknown): number[] {
  const [first, size] = [numberOf(start), numberOf(step)];
  // PHP compares a number with null as booleans, and nothing is less than false.
  if (operator === '<' && (toValue(limit) ?? null) === null) return [];
  const distance = (numberOf(limit) - first) / size;
  const count = Math.max(0, toText(operator).endsWith('=') ? Math.floor(distance) + 1 : Math.ceil(distance));
  this.context.memoryLimit.use(count);
  return Array.from({ length: count }, (_, at) => first + at * size);
}

/** `sizes | php_options` is a select's labels by their keys, even for a list, whose items would be the values. */
function options(array: unknown): Map<string, unknown> {
  const entries = isArray(array) ? entriesOf(array) : [];
  return new Map(entries.map(([key, label]) => [String(key), isArray(label) ? options(label) : label]));
}

const scriptTags = { share: ShareTag, render_script: RenderScriptTag };

/**
 * Runs `parse` with `share` and `render_script` as the converter means them, even if the application has view helpers of
 * those names. Such a helper is still there as a filter.
 */
export function withScriptTags<Result>(liquid: Liquid, parse: () => Result): Result {
  const { tags } = liquid;
  const hidden = Object.entries(scriptTags).filter(([name]) => tags[name]?.prototype instanceof HelperTag);
  Object.assign(liquid, { tags: { ...tags, ...Object.fromEntries(hidden) } });
  try {
    return parse();
  } finally {
    Object.assign(liquid, { tags });
  }
}

/** Adds `share`, `render_script`, `php_steps` and `php_options`. */
export function registerPhpScripts(liquid: Liquid): void {
  for (const [name, ScriptTag] of Object.entries(scriptTags)) liquid.registerTag(name, ScriptTag);
  liquid.registerFilter('php_steps', steps);
  liquid.registerFilter('php_options', options);
}
