import { shortPath } from '../../../../kit/index.js';
import type { Finding } from '../../command.js';
import type { TemplateFact } from '../facts.js';
import { problemAt } from '../template-findings.js';

/** An offset in a template. */
export interface Site {
  readonly template: TemplateFact;
  readonly at: number;
}

export interface Fault extends Site {
  readonly message: string;
  /** The tag that led to this partial. */
  readonly caller?: Site;
  /** What to report instead if the place is right for other callers, so that this caller is the one to blame. */
  readonly otherwise?: Fault;
}

function positionOf({ template, at }: Site): [line: number, column: number] {
  const lines = template.text.slice(0, at).split('\n');
  return [lines.length, (lines.at(-1)?.length ?? 0) + 1];
}

function findingOf(fault: Fault): Finding {
  const { caller, template, message } = fault;
  const trail = caller ? ` Reached from ${shortPath(caller.template.file)}:${positionOf(caller).join(':')}.` : '';
  return problemAt(template.file, ...positionOf(fault), message + trail);
}

/** Collects what each walk makes of each place. A place is wrong only if it is wrong however it is reached. */
export class Verdicts {
  readonly #passed = new Map<string, Set<string>>();
  readonly #faults: { subject: string; fault: Fault }[] = [];

  /** `subject` tells apart the things that can be wrong at one offset. */
  pass({ template, at }: Site, subject: string): void {
    let passed = this.#passed.get(template.file);
    if (!passed) this.#passed.set(template.file, (passed = new Set()));
    passed.add(`${at} ${subject}`);
  }

  fail(fault: Fault, subject: string): void {
    this.#faults.push({ subject, fault });
  }

  get findings(): Finding[] {
    const byPlace = new Map<string, Fault>();
    for (const { subject, fault } of this.#faults) {
      const hasPassed = this.#passed.get(fault.template.file)?.has(`${fault.at} ${subject}`);
      const reported = hasPassed ? fault.otherwise : fault;
      // The user cannot correct a package's templates.
      if (!reported || /[\\/]node_modules[\\/]/.test(reported.template.file)) continue;
      const key = `${reported.template.file} ${reported.at} ${subject}`;
      if (!byPlace.has(key)) byPlace.set(key, reported);
    }
    return [...byPlace.values()]
      .sort((a, b) => a.template.file.localeCompare(b.template.file) || a.at - b.at)
      .map(findingOf);
  }
}
