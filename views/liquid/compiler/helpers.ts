import type { Emitter } from 'liquidjs';
import { callHelper, type HelperTag } from '../helper-calls.js';
import { andThen, inTurn, settle } from './eventual.js';
import { compileToken } from './expressions.js';
import { captured, type TagCompiler } from './steps.js';

export const helperTag: TagCompiler<HelperTag> = (
  { helper, argumentNames, argumentValues, body },
  { block, liquid },
) => {
  const args = argumentValues.map((it) => compileToken(it, liquid));
  const inner = body && block(body);
  if (inner)
    args.push(
      andThen(
        (context) => captured(inner, context),
        (text, context) => context.block(text),
      ),
    );
  const call = andThen(inTurn(args), (values, context) => {
    context.renderState.spend();
    return settle(callHelper(context, helper, argumentNames, values));
  });
  return andThen(call, (result, context, out: Emitter) => out.write(context.print(result)));
};
