import { nearest, suggest } from '../../../../../kernel/index.js';
import { paramsIn } from './doc.js';
import type { Frame } from './scope.js';
import { isTypo } from './typo.js';
import { usageOf } from './usage.js';
import type { Fault } from './verdicts.js';

/** The fault of reading a variable that is not there, unless the template may mean it to be absent. */
export function unknownVariable(frame: Frame, name: string, at: number, hasMembers: boolean): Fault | undefined {
  const { template, scope, caller } = frame;
  const { reads, tested, lendsVariables } = usageOf(template.outline ?? []);
  // PHP's scripts test for a variable in ways that the outline does not show.
  const isPhp = /\{%-?\s*php_rules\b/.test(template.text);
  const isDeclared = paramsIn(template.text) !== undefined;
  const mayBeAbsent = isPhp || (frame.isShared && !isDeclared && tested.has(name));
  if (mayBeAbsent && !scope.names.some((known) => isTypo(name, known))) return undefined;

  const hint = scope.names.length > 0 ? suggest(name, scope.names) : 'The template is given none.';
  const isOutside = caller?.isIsolated && frame.parent?.scope.find(name);
  const remedy = isOutside ? `A partial sees only its arguments: pass ${name}: ${name}.` : hint;
  const fault = { template, at, caller, message: `there is no variable "${name}". ${remedy}` };
  if (!caller || isDeclared) return fault;

  const place = { template: caller.template, at: caller.at };
  const stray = lendsVariables
    ? undefined
    : nearest(
        name,
        caller.names.filter((it) => !reads.has(it)),
      );
  if (stray) {
    const misspelt = { ...place, message: `${template.name} does not use "${stray}". Did you mean "${name}"?` };
    // A name that is written twice is unlikely to be the misspelt one.
    return { ...((reads.get(name) ?? 0) > 1 ? misspelt : fault), otherwise: misspelt };
  }
  if (!caller.isIsolated || !hasMembers || tested.has(name) || scope.depth > 0) return fault;
  return { ...fault, otherwise: { ...place, message: `${template.name} needs "${name}". Pass it.` } };
}
