// What can be told from an outline alone, with no types.
import type { Outline, OutlineValue } from '../../../../../views/index.js';

export interface Usage {
  /** How often each variable is read. */
  readonly reads: Map<string, number>;
  /** The variables that a condition tests or that have a `default`, and so may be meant to be absent. */
  readonly tested: Set<string>;
  /** The variables that are read as a pair would be: by index, `first` or `last`. */
  readonly indexed: Set<string>;
  /** The partials that are named by literal text. */
  readonly partials: Set<string>;
  /** The actions that the `action` helper embeds. `*` is one that is computed. */
  readonly embedded: Set<string>;
  readonly shared: Set<string>;
  assigns: boolean;
  /** Whether another template, or a tag that is not known, can read its variables. */
  lendsVariables: boolean;
}

export const literalOf = (value: OutlineValue | undefined): string | undefined =>
  value?.kind === 'literal' && typeof value.value === 'string' ? value.value : undefined;

const variableOf = (value: OutlineValue | undefined): string | undefined =>
  value?.kind === 'path' && !value.start ? literalOf(value.keys[0]?.key) : undefined;

function noteValue(value: OutlineValue, usage: Usage, isTest = false): void {
  if (value.kind === 'literal') return;
  if (value.kind === 'path') {
    const name = variableOf(value);
    if (value.start) noteValue(value.start, usage, isTest);
    for (const { key } of value.keys) noteValue(key, usage);
    if (name === undefined) return;
    usage.reads.set(name, (usage.reads.get(name) ?? 0) + 1);
    if (isTest) usage.tested.add(name);
    if (value.keys[1] && /^(first|last|\d+)$/.test(literalOf(value.keys[1].key) ?? '0')) usage.indexed.add(name);
  } else if ('operands' in value) {
    for (const operand of value.operands) noteValue(operand, usage, isTest || value.kind === 'choice');
  } else {
    const first = value.args[0]?.value;
    for (const arg of value.args)
      noteValue(arg.value, usage, isTest || (value.name === 'default' && arg.value === first));
    if (/^(first|last|join|json)$/.test(value.name)) usage.indexed.add(variableOf(first) ?? '');
    if (/^partial(Loop)?$/.test(value.name)) usage.partials.add(literalOf(first) ?? '');
    if (value.name === 'action') usage.embedded.add(literalOf(first) ?? '*');
    noteSteps(value.body ?? [], usage);
  }
}

function noteSteps(outline: Outline, usage: Usage): void {
  for (const step of outline) {
    if ('value' in step) noteValue(step.value, usage);
    if ('body' in step) noteSteps(step.body ?? [], usage);
    if ('args' in step)
      for (const arg of [...step.args, ...(step.each ? [step.each] : [])]) noteValue(arg.value, usage);
    if (step.kind === 'branch') {
      for (const test of step.tests) noteValue(test, usage, true);
      for (const body of step.bodies) noteSteps(body, usage);
    }
    if (step.kind === 'render' || step.kind === 'include') usage.partials.add(literalOf(step.value) ?? '');
    if (step.kind === 'share') usage.shared.add(step.name);
    usage.assigns ||= /^(assign|capture|share|include|unknown)$/.test(step.kind);
    usage.lendsVariables ||= /^(include|layout|unknown)$/.test(step.kind);
  }
}

const known = new WeakMap<Outline, Usage>();

export function usageOf(outline: Outline): Usage {
  let usage = known.get(outline);
  if (!usage) {
    const sets = { tested: new Set<string>(), indexed: new Set<string>(), partials: new Set<string>() };
    usage = {
      reads: new Map(),
      ...sets,
      embedded: new Set(),
      shared: new Set(),
      assigns: false,
      lendsVariables: false,
    };
    noteSteps(outline, usage);
    known.set(outline, usage);
  }
  return usage;
}
