import { Engine } from 'php-parser';
import { type Node, nodesIn, statementsOf } from './syntax.js';

interface Token {
  /** A name such as `T_IF`, or the character itself. */
  readonly type: string;
  readonly start: number;
  readonly end: number;
}

/** What the tree leaves out and the layout needs: a comment, or the newline that `?>` swallows. */
export interface Mark {
  readonly offset: number;
  readonly comment?: string;
}

const comments = ['T_COMMENT', 'T_DOC_COMMENT'];
const blanks = ['T_WHITESPACE', ...comments];
const openers = ['(', '[', '{', 'T_CURLY_OPEN', 'T_DOLLAR_OPEN_CURLY_BRACES', 'T_ATTRIBUTE'];
const closers = [')', ']', '}', 'T_ENDIF', 'T_ENDFOREACH', 'T_ENDFOR', 'T_ENDWHILE', 'T_ENDSWITCH'];
const headed = ['T_IF', 'T_ELSEIF', 'T_FOREACH', 'T_FOR', 'T_WHILE', 'T_SWITCH'];

/** A parsed template. Places come from the tokens, since php-parser's tree has wrong ends for many nodes. */
export class Source {
  readonly text: string;
  readonly statements: Node[];
  /** Every statement and expression, at any depth. */
  readonly nodes: readonly Node[];
  /** In the order of the file. */
  readonly marks: Mark[] = [];
  readonly #tokens: Token[] = [];
  readonly #indexByStart = new Map<number, number>();
  /** For the index of each bracket or colon that opens something, that of the token that closes it. */
  readonly #closers = new Map<number, number>();
  readonly #lineStarts: number[];

  /** Throws a `SyntaxError` if the text is not PHP. */
  constructor(text: string, { shortTags }: { shortTags: boolean }) {
    const engine = (): Engine => new Engine({ lexer: { short_tags: shortTags }, ast: { withPositions: true } });
    this.text = text;
    this.statements = statementsOf(engine().parseCode(text, '') as unknown as Node);
    this.nodes = nodesIn(this.statements);
    this.#lineStarts = [0, ...Array.from(text.matchAll(/\n/g), ({ index }) => index + 1)];
    let start = 0;
    for (const token of engine().tokenGetAll(text) as (string | [string, string])[]) {
      const [type, content] = typeof token === 'string' ? [token, token] : token;
      const end = start + content.length;
      if (comments.includes(type)) this.marks.push({ offset: start, comment: content });
      if (type === 'T_CLOSE_TAG' && content.endsWith('\n')) this.marks.push({ offset: start });
      if (!blanks.includes(type)) this.#indexByStart.set(start, this.#tokens.push({ type, start, end }) - 1);
      start = end;
    }
    this.#matchBrackets();
  }

  /** Returns the line of an offset, from 1. */
  lineOf(offset: number): number {
    let [low, high] = [0, this.#lineStarts.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if ((this.#lineStarts[middle] as number) <= offset) low = middle;
      else high = middle;
    }
    return low + 1;
  }

  /** Returns the indentation before an offset, if only that and perhaps a closing brace stand before it on its line. */
  indentAt(offset: number): string | undefined {
    const before = this.text.slice(this.#lineStarts[this.lineOf(offset) - 1], offset);
    return /^([ \t]*)(\}\s*)?$/.exec(before)?.[1];
  }

  /** Returns the indentation of the line that has an offset. */
  lineIndentAt(offset: number): string {
    return /^[ \t]*/.exec(this.text.slice(this.#lineStarts[this.lineOf(offset) - 1], offset))?.[0] ?? '';
  }

  /** Returns where a statement starts. */
  startOf(node: Node): number {
    const offset = node.loc?.start.offset ?? 0;
    let at = this.#indexByStart.get(offset);
    if (at === undefined) return offset;
    while (['(', '@'].includes(this.#typeAt(at - 1))) at--;
    return this.#tokens[at]?.start ?? offset;
  }

  /** Returns the PHP of a statement, and where it ends. Of an `if`, loop or `switch`, that is only the head. */
  codeOf(node: Node): { code: string; end: number } {
    const start = this.startOf(node);
    const first = this.#indexByStart.get(start);
    let end = node.loc?.end.offset ?? start;
    if (first !== undefined && !['function', 'class', 'try', 'do'].includes(node.kind)) {
      const last = headed.includes(this.#typeAt(first)) ? this.#closers.get(first + 1) : this.#lastOfStatement(first);
      end = this.#tokens[last ?? first]?.end ?? end;
    }
    return { code: this.text.slice(start, end).replace(/^<\?=\s*/, 'echo '), end };
  }

  /** Returns where the body of an `if`, loop or `switch` is closed, and where its `else` starts and is closed. */
  partsOf(node: Node): { end?: number; otherwise?: number; otherwiseEnd?: number } {
    const first = this.#indexByStart.get(this.startOf(node));
    const headEnd = first === undefined ? undefined : this.#closers.get(first + 1);
    if (headEnd === undefined || !headed.includes(this.#typeAt(first ?? -1))) return {};
    const hasBlock = ['{', ':'].includes(this.#typeAt(headEnd + 1));
    const end = hasBlock ? this.#closers.get(headEnd + 1) : undefined;
    const last = end ?? this.#lastOfStatement(headEnd + 1);
    const otherwise = [last, last + 1].find((at) => this.#typeAt(at) === 'T_ELSE');
    const startAt = (at: number | undefined): number | undefined => this.#tokens[at ?? -1]?.start;
    return {
      end: startAt(end),
      otherwise: startAt(otherwise),
      otherwiseEnd: otherwise === undefined ? undefined : startAt(this.#closers.get(otherwise + 1)),
    };
  }

  #typeAt(index: number): string {
    return this.#tokens[index]?.type ?? '';
  }

  #lastOfStatement(first: number): number {
    let at = first;
    while (![';', 'T_CLOSE_TAG', ''].includes(this.#typeAt(at))) at = (this.#closers.get(at) ?? at) + 1;
    return this.#typeAt(at) === ';' ? at : at - 1;
  }

  #matchBrackets(): void {
    const open: number[] = [];
    const openersOf = new Map<number, number>();
    const close = (at: number): void => {
      const opener = open.pop();
      if (opener === undefined) return;
      this.#closers.set(opener, at);
      openersOf.set(at, opener);
    };
    for (const [at, { type }] of this.#tokens.entries()) {
      if (openers.includes(type)) open.push(at);
      else if (closers.includes(type)) close(at);
      else if (type === ':') {
        const keyword = this.#typeAt(at - 1) === ')' ? (openersOf.get(at - 1) ?? 0) - 1 : at - 1;
        const isNextBranch = ['T_ELSE', 'T_ELSEIF'].includes(this.#typeAt(keyword));
        if (isNextBranch) close(keyword);
        if (isNextBranch || headed.includes(this.#typeAt(keyword))) open.push(at);
      }
    }
  }
}
