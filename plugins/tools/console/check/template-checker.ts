import { realpathSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Finding } from '../command.js';
import { isInside } from '../scaffold/own-package.js';
import type { TemplateFacts } from './facts.js';
import { withOtherGlobals } from './other-globals.js';
import { checkTypes } from './types/check-types.js';
import { CodeReader } from './typescript/code-reader.js';
import { loadTypeScript } from './typescript/load.js';

/** Checks a project's templates, again and again. It loads TypeScript at the first check, and keeps its program. */
export class TemplateChecker {
  readonly #root: string;
  #reader: CodeReader | undefined;

  /** `location` is the application's folder or options file. */
  constructor(location: string) {
    const cwd = process.cwd();
    this.#root = location !== cwd && isInside(cwd, location) ? cwd : dirname(location);
  }

  /** Returns the findings that the facts hold, and those about types. Another process may have gathered the facts. */
  check(facts: TemplateFacts, changedFiles: readonly string[] = []): Finding[] {
    if (!facts.templates.some(({ outline }) => outline)) return [...facts.findings];
    if (!this.#reader) {
      const root = realpathSync(this.#root);
      const typescript = loadTypeScript(root);
      if (typeof typescript === 'string') {
        const message = `The check of templates against types was skipped, as ${typescript}`;
        return [...facts.findings, { level: 'note', kind: 'template', message }];
      }
      this.#reader = new CodeReader(typescript, root);
    }
    return [
      ...facts.findings,
      ...checkTypes(withOtherGlobals(facts, this.#root), this.#reader.read(facts, changedFiles)),
    ];
  }
}
