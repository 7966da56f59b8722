import { realpathSync } from 'node:fs';
import type { App } from '../../../../kernel/index.js';
import type { Finding } from '../command.js';
import type { TemplateFacts } from './facts.js';
import { gatherFacts } from './gather-facts.js';
import { withOtherGlobals } from './other-globals.js';
import { checkTypes } from './types/check-types.js';
import { CodeReader } from './typescript/code-reader.js';
import { loadTypeScript } from './typescript/load.js';

/** Checks a project's templates, again and again. It loads TypeScript at the first check, and keeps its program. */
export class TemplateChecker {
  readonly #root: string;
  #reader: CodeReader | undefined;

  constructor(projectRoot: string) {
    this.#root = projectRoot;
  }

  /** All findings about templates: parse errors, references and types. */
  async check(app: App, changedFiles?: readonly string[]): Promise<Finding[]> {
    return this.checkFacts(await gatherFacts(app), changedFiles);
  }

  /** The same, from facts that another process may have gathered. */
  checkFacts(facts: TemplateFacts, changedFiles: readonly string[] = []): Finding[] {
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
