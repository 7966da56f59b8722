import type { ForecourtError } from '../../../kernel/index.js';
import type { Source } from './document.js';
import { lineAt, syntaxError } from './tree.js';

const guardKey = /^resources\.(auth|acl|csrf|\w+Guard|rateLimiter|maintenance)/i;

/** A cursor in an INI file's text, advanced by sticky regular expressions. */
export class Scanner {
  at = 0;
  /** Where the current setting starts. Errors point here, because an unclosed quote is noticed only lines later. */
  start = 0;
  readonly source: Source;

  constructor(source: Source) {
    this.source = source;
  }

  get ended(): boolean {
    return this.at >= this.source.text.length;
  }

  take(token: RegExp): RegExpExecArray | null {
    token.lastIndex = this.at;
    const found = token.exec(this.source.text);
    if (found) this.at = token.lastIndex;
    return found;
  }

  where(): () => string {
    return lineAt(this.source.file, this.source.text, this.start);
  }

  /** Reports a syntax error that PHP ignores. Throws, unless the application runs in front of a PHP site. */
  tolerate(problem: string, outcome: string): void {
    const { reporter, text } = this.source;
    const error = this.error(problem);
    if (!reporter) throw error;
    const mayGuard = guardKey.test(text.slice(this.start, this.start + 64));
    reporter.skip({ error, warning: `${error.detail} ${outcome}`, mayGuard });
  }

  error(problem: string): ForecourtError {
    return syntaxError(this.where()(), problem);
  }
}
