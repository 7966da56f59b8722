import type { CaseTag, Emitter, IfTag, UnlessTag } from 'liquidjs';
import type { ViewContext } from '../context.js';
import { andThen, run, type Work } from './eventual.js';
import { compileCondition, compileToken, compileValue, operate, plain } from './expressions.js';
import type { Step, TagCompiler } from './steps.js';

function branching(isUnless: boolean): TagCompiler<IfTag | UnlessTag> {
  return ({ branches, elseTemplates = [] }, { block, liquid }) =>
    branches.reduceRight((otherwise: Step, { value, templates }, at) => {
      const [body, wanted] = [block(templates), !isUnless || at > 0];
      return andThen(compileCondition(value, liquid), (holds, context, out: Emitter) =>
        (holds === wanted ? body : otherwise)(context, out),
      );
    }, block(elseTemplates));
}

export const [ifTag, unlessTag] = [branching(false), branching(true)];

/** As in Liquid, every `when` that matches is rendered. */
export const caseTag: TagCompiler<CaseTag> = (tag, { block, liquid }) => {
  const [subject, otherwise] = [plain(compileValue(tag.value, liquid)), block(tag.elseTemplates)];
  const branches = tag.branches.map(({ values, templates }) => ({
    values: values.map((it) => compileToken(it, liquid)),
    body: block(templates),
  }));
  function* choose(context: ViewContext, out: Emitter): Work {
    const wanted = yield subject(context);
    let hasMatched = false;
    for (const { values, body } of branches) {
      for (const value of values) {
        if (!(yield operate('==', wanted, yield value(context), context))) continue;
        yield body(context, out);
        hasMatched = true;
        break;
      }
    }
    if (!hasMatched) yield otherwise(context, out);
  }
  return (context, out) => run(choose(context, out));
};
