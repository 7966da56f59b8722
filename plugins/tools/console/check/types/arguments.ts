import { suggest } from '../../../../../kernel/index.js';
import type { TemplateFact } from '../facts.js';
import { paramsIn } from './doc.js';
import { isUnknown, nil } from './shapes.js';
import type { Variables } from './variables.js';

/**
 * Compares a call with the partial's `@param`s, and returns the faults. It adds the params to `given`.
 * `has` says whether the partial gets a variable in another way.
 */
export function applyParams(
  partial: TemplateFact,
  given: Variables,
  named: readonly string[],
  has: (name: string) => boolean,
): string[] {
  const params = paramsIn(partial.text);
  if (!params) return [];
  const declared = params.map(({ name }) => name);
  const strays = named.filter((name) => !declared.includes(name));
  const faults = strays.map((name) => `${partial.name} has no @param "${name}". ${suggest(name, declared)}`);
  for (const { name, isOptional, shape } of params) {
    const passed = given.shapes.get(name);
    if (!passed && has(name)) continue;
    const isSuggested = faults.some((fault) => fault.endsWith(`Did you mean "${name}"?`));
    if (!passed && !isOptional && !given.isOpen && !isSuggested)
      faults.push(`${partial.name} needs "${name}". Pass it, or declare it as optional with @param [${name}].`);
    if (passed ? isUnknown(passed) : given.isOpen) given.shapes.set(name, shape);
    else if (!passed) given.shapes.set(name, nil);
  }
  return faults;
}
