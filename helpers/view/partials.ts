import { blankVariables, type Variables } from '../../views/engine.js';
import { asOutput, formatOf } from '../../views/format.js';
import { type Markup, toText } from '../../views/markup.js';
import { isPaginator } from '../../views/paginators.js';
import { ViewHelper } from './view-helper.js';

/** A model's fields and getters, as variables that are read only when a template asks. */
function variablesOf(model: unknown): Variables {
  const variables = blankVariables();
  for (
    let owner = model;
    typeof owner === 'object' && owner && owner !== Object.prototype;
    owner = Object.getPrototypeOf(owner)
  ) {
    for (const name of Object.getOwnPropertyNames(owner)) {
      if (name in variables) continue;
      const member = Object.getOwnPropertyDescriptor(owner, name) as PropertyDescriptor;
      // Liquid calls a function that it finds among the variables.
      if (member.get) variables[name] = (): unknown => Reflect.get(model as object, name) as unknown;
      else if (owner === model) variables[name] = member.value;
    }
  }
  return variables;
}

/** `{% partial 'wishes/row', wish, class: 'odd' %}`: the model's fields and the named arguments are its variables. */
export class Partial extends ViewHelper {
  direct(script: unknown, model?: unknown, named: Variables = {}): Promise<Markup | string> {
    return this.view.partial(toText(script), Object.assign(variablesOf(model), named));
  }
}

/** `{% partial_loop 'wishes/row', wishes %}`: once for each item, whose fields are the variables, or with `as: 'wish'` the item. */
export class PartialLoop extends ViewHelper {
  async direct(script: unknown, given?: unknown, { as, ...named }: Variables = {}): Promise<Markup | string> {
    const name = toText(script);
    const items = isPaginator(given) ? given.items : given;
    const list: unknown[] =
      typeof items !== 'object' || !items
        ? []
        : Symbol.iterator in items
          ? [...(items as Iterable<unknown>)]
          : Object.values(items);
    const outputs = [];
    for (const [at, item] of list.entries()) {
      const variables = variablesOf(as === undefined ? item : undefined);
      if (as !== undefined) variables[toText(as)] = item;
      Object.assign(variables, named);
      variables.partialCounter = at + 1;
      variables.partialTotalCount = list.length;
      const output = this.view.partialMaybeAsync(name, variables);
      outputs.push(String(output instanceof Promise ? await output : output));
    }
    return asOutput(formatOf(name), outputs.join(''));
  }
}
