import {
  type CaptureTag,
  type Emitter,
  type FilteredValueToken,
  type Liquid,
  type Output,
  type Token,
  Value,
} from 'liquidjs';
import type { ViewContext } from '../context.js';
import { andThen, type Evaluate, run, type Work } from './eventual.js';
import { compileToken, compileValue, handlerOf, plain } from './expressions.js';
import { captured, type Step, type TagCompiler } from './steps.js';

/** A filter that is marked `raw` has escaped its own output. */
function printing(evaluate: Evaluate, isRaw: boolean | undefined): Step {
  if (isRaw) return andThen(plain(evaluate), (value, _, out: Emitter) => out.write(value));
  // Written out, as this is the step that pages have most of.
  const later = async (value: Promise<unknown>, context: ViewContext, out: Emitter): Promise<void> =>
    out.write(context.print(await value));
  return (context, out) => {
    const value = evaluate(context);
    return value instanceof Promise ? later(value, context, out) : out.write(context.print(value));
  };
}

export const output: TagCompiler<Output> = ({ value: { initial, filters } }, { liquid }) => {
  // liquidjs puts the escaping last among the filters.
  const escapes = handlerOf(filters.at(-1)) === liquid.options.outputEscape;
  return printing(compileValue({ initial, filters: escapes ? filters.slice(0, -1) : filters }, liquid), !escapes);
};

const echoing = (value: Value, liquid: Liquid): Step =>
  printing(plain(compileValue(value, liquid)), value.filters.at(-1)?.raw);

export const echo: TagCompiler<{ value?: Value }> = ({ value }, { liquid }) =>
  value ? echoing(value, liquid) : () => undefined;

export const assign: TagCompiler<{ key: string; value: Value }> = ({ key, value }, { liquid }) =>
  andThen(compileValue(value, liquid), (it, context, _: unknown) => {
    (context.bottom() as Record<string, unknown>)[key] = it;
  });

export const capture: TagCompiler<CaptureTag> = ({ variable, templates }, { block }) => {
  const body = block(templates);
  return andThen(
    (context) => captured(body, context),
    (text, context, _: unknown) => context.capture(variable, text),
  );
};

/** Counters live beside the template's variables, not among those that it assigns. */
export const counting =
  (by: 1 | -1): TagCompiler<{ variable: string }> =>
  ({ variable }) =>
  (context, out) => {
    const scope = context.environments as Record<string, unknown>;
    const before = typeof scope[variable] === 'number' ? scope[variable] : 0;
    scope[variable] = before + by;
    out.write(by > 0 ? before : before - 1);
  };

export const raw: TagCompiler<{ render(): string }> = (tag) => {
  const text = tag.render();
  return (_, out) => out.write(text);
};

export const cycle: TagCompiler<{ group?: Token; candidates: FilteredValueToken[] }> = (tag, { liquid }) => {
  const group = compileToken(tag.group, liquid);
  const ownKey = `cycle:args:${tag.candidates.map((it) => it.getText()).join(',')}`;
  // An unknown filter is an error only when its turn comes.
  const steps: Step[] = [];
  function* next(...[context, out]: Parameters<Step>): Work {
    const key = tag.group ? `cycle:group:${(yield group(context)) as string}` : ownKey;
    const turns = context.getRegister<Record<string, number>>('cycle', {});
    const turn = turns[key] ?? 0;
    turns[key] = turn + 1 < tag.candidates.length ? turn + 1 : 0;
    const candidate = tag.candidates[turn];
    if (candidate) yield (steps[turn] ??= echoing(new Value(candidate, liquid), liquid))(context, out);
  }
  return (context, out) => run(next(context, out));
};
