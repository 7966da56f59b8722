import { assert, type Emitter, type Hash, type Template as Node, type Token } from 'liquidjs';
import type { ViewContext } from '../context.js';
import type { RenderState } from '../render-state.js';
import { andThen, type Evaluate, type MaybePromise, run, type Work } from './eventual.js';
import { compileHash, compileHashAsObject, compileToken } from './expressions.js';
import { Forloop, itemsOf } from './forloop.js';
import { captured, type Step, type TagCompiler, type Tools } from './steps.js';

interface Binding {
  readonly value: Token;
  readonly alias?: string;
}

interface PartialTag {
  readonly file: string | Node[] | Token | undefined;
  readonly currentFile?: string;
  readonly hash: Hash;
  readonly with?: Binding;
  readonly forBinding?: Binding;
  readonly withVar?: Token;
}

function compileName({ file }: PartialTag, tools: Tools): Evaluate<string> {
  const parts = Array.isArray(file) && tools.block(file);
  const name: Evaluate = parts
    ? (context) => captured(parts, context)
    : typeof file === 'string'
      ? () => file
      : compileToken(file as Token, tools.liquid);
  return andThen(name, (it) => {
    assert(it, () => `illegal file path "${it as string}"`);
    return it as string;
  });
}

function nested(step: Step): Step {
  const later = (pending: Promise<void>, renderState: RenderState): Promise<void> =>
    pending.then(() => renderState.ascend());
  return (context, out) => {
    const { renderState } = context;
    renderState.descend();
    const pending = step(context, out);
    return pending ? later(pending, renderState) : renderState.ascend();
  };
}

export const renderTag: TagCompiler<PartialTag> = (tag, tools) => {
  const [nameOf, find, { names, values }] = [
    compileName(tag, tools),
    tools.partials(tag.currentFile),
    compileHash(tag.hash, tools.liquid),
  ];
  const childOf = andThen(values, (all, context) => {
    const child = context.spawn();
    const scope = child.bottom() as Record<string, unknown>;
    for (let at = 0; at < names.length; at++) scope[names[at] as string] = all[at];
    return child;
  });
  const { file, with: single, forBinding: each } = tag;
  // The usual form, often once for each row, does without a generator.
  if (typeof file === 'string' && file && !single && !each)
    return nested(andThen(childOf, (child, _, out: Emitter) => find(file)(child, out)));

  const [singleValue, collection] = [
    compileToken(single?.value, tools.liquid),
    compileToken(each?.value, tools.liquid),
  ];
  function* render(context: ViewContext, out: Emitter): Work {
    const name = (yield nameOf(context)) as string;
    const child = (yield childOf(context)) as ViewContext;
    const scope = child.bottom() as Record<string, unknown>;
    if (single) scope[single.alias || name] = yield singleValue(context);
    if (!each) return void (yield find(name)(child, out));
    const items = itemsOf(yield collection(context));
    scope.forloop = new Forloop(items.length, `${each.alias}-${each.value.getText()}`);
    for (const item of items) {
      scope[String(each.alias)] = item;
      yield find(name)(child, out);
      (scope.forloop as Forloop).next();
    }
  }
  return nested((context, out): MaybePromise => run(render(context, out)));
};

/** liquidjs's mark for blocks that are written where they stand. */
const outputMode = 0;

export const includeTag: TagCompiler<PartialTag> = (tag, tools) => {
  const [nameOf, find, scopeOf] = [
    compileName(tag, tools),
    tools.partials(tag.currentFile),
    compileHashAsObject(tag.hash, tools.liquid),
  ];
  const single = compileToken(tag.withVar, tools.liquid);
  function* include(context: ViewContext, out: Emitter): Work {
    const name = (yield nameOf(context)) as string;
    const saved = context.saveRegister('blocks', 'blockMode');
    context.setRegister('blocks', {});
    context.setRegister('blockMode', outputMode);
    // Not yielded as it is: an argument named `then` would make it look like a promise.
    const pending = scopeOf(context);
    const scope = (pending instanceof Promise ? yield pending : pending) as Record<string, unknown>;
    if (tag.withVar) scope[name] = yield single(context);
    const body = find(name);
    context.push(scope);
    yield body(context, out);
    context.pop();
    context.restoreRegister(saved);
  }
  return nested((context, out) => run(include(context, out)));
};
