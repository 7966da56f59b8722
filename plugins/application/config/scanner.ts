import type { ForecourtError } from '../../../kernel/index.js';
import type { Source } from './document.js';
import { lineAt, syntaxError } from './tree.js';

const guardKey = /^resources\.(auth|acl|csrf|\w+Guard|rateLimiter|maintenance)/i;

/** A position in a file's text, moved by sticky patterns. */
export class Scanner {
  at = 0;
  /** Where the present setting began. A quote left open is noticed only lines later, but the fault is here. */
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

  /** Reports a mistake that PHP reads past. It throws, unless the application is in front of a PHP site. */
  tolerate(fault: string, outcome: string): void {
    const { reporter, text } = this.source;
    const error = this.fault(fault);
    if (!reporter) throw error;
    const mayGuard = guardKey.test(text.slice(this.start, this.start + 64));
    reporter.skip({ error, warning: `${error.detail} ${outcome}`, mayGuard });
  }

  fault(fault: string): ForecourtError {
    return syntaxError(this.where()(), fault);
  }
}
