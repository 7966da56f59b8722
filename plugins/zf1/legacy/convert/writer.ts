import type { Source } from './source.js';

/** A `gap` is white space that only lays the file out, and must not be printed. */
interface Piece {
  readonly kind: 'text' | 'tag' | 'gap';
  code: string;
}

const trimBefore = (tag: Piece): string => (tag.code = tag.code.replace(/^\{([{%])(?!-)/, '{$1-'));
const trimAfter = (tag: Piece): string => (tag.code = tag.code.replace(/(?<!-)([%}])\}$/, '-$1}'));

/** Breaks up Liquid's delimiters in text that is only for people to read. */
const defused = (text: string): string => text.replace(/\{(?=[{%])/g, '{ ').replaceAll('%}', '% }');

function commentTag(comment: string, indent: string): string {
  const body = comment.startsWith('/*') ? comment.slice(2, -2).replace(/\*+$/, '') : comment.replace(/^(\/\/+|#)/, '');
  const lines = defused(body)
    .replace(/^[\s*]+/, '')
    .trimEnd()
    .split('\n')
    .map((line) => `# ${line.replace(/^\s*\*? ?/, '')}`.trimEnd());
  if (lines.length === 1) return `{% ${lines.join('')} %}`;
  return `{%\n${lines.map((line) => `${indent}  ${line}\n`).join('')}${indent}%}`;
}

/** Builds the Liquid file with the lines, indentation and comments of the PHP, so that it prints the same white space. */
export class Writer {
  readonly #source: Source;
  readonly #pieces: Piece[] = [];
  #nextMark = 0;

  constructor(source: Source) {
    this.#source = source;
  }

  /** Writes the comments and line breaks before an offset, and starts a line if the PHP does so there. */
  moveTo(offset: number | undefined): void {
    if (offset === undefined) return;
    this.catchUp(offset);
    this.#breakAt(offset);
  }

  /** Writes the comments and swallowed newlines before an offset. */
  catchUp(offset: number): void {
    const { marks, text } = this.#source;
    for (let mark = marks[this.#nextMark]; mark && mark.offset < offset; mark = marks[++this.#nextMark]) {
      if (mark.comment === undefined) {
        this.gap('\n');
        continue;
      }
      this.#breakAt(mark.offset);
      this.#push('tag', commentTag(mark.comment, this.#source.indentAt(mark.offset) ?? ''));
      if (text.startsWith('\n', mark.offset + mark.comment.length)) this.gap('\n');
    }
  }

  /** Drops the comments before an offset, as they have been written with their code. */
  skipTo(offset: number): void {
    while ((this.#source.marks[this.#nextMark]?.offset ?? Infinity) < offset) this.#nextMark++;
  }

  /** Returns a function that takes back all that is written from now on. */
  checkpoint(): () => void {
    const [{ length }, last] = [this.#pieces, this.#pieces.at(-1)?.code];
    return () => {
      this.#pieces.length = length;
      if (last !== undefined) (this.#pieces[length - 1] as Piece).code = last;
    };
  }

  /** Writes `{% code %}`. */
  tag(code: string): void {
    this.#push('tag', `{% ${code} %}`);
  }

  /** Writes `{{ code }}`. */
  output(code: string): void {
    this.#push('tag', `{{ ${code} }}`);
  }

  /** Writes a tag with a body that Liquid does not read. */
  verbatim(opening: string, body: string, name: string): void {
    this.#push('tag', `{% ${opening} %}${body}{% end${name} %}`);
  }

  /** Writes text that is printed as it is. */
  text(text: string): void {
    const last = this.#pieces.at(-1);
    if (last?.kind === 'text') last.code += text;
    else if (text !== '') this.#push('text', text);
  }

  /** Writes white space that is not printed. It starts with a newline. */
  gap(space: string): void {
    const last = this.#pieces.at(-1);
    if (last?.kind === 'gap') last.code = space;
    else this.#push('gap', space);
  }

  /** Writes a further tag for the same PHP statement, on a line of its own if the statement has one. */
  nextLine(offset: number): void {
    const indent = this.#source.indentAt(offset);
    if (indent !== undefined) this.gap(`\n${indent}`);
  }

  toString(): string {
    const pieces = this.#withoutGapsInText().flatMap(protectDelimiters);
    for (const [at, piece] of pieces.entries()) {
      const [before, after] = [pieces[at - 1], pieces[at + 1]];
      if (piece.kind === 'gap') hideGap(before, piece, after);
      if (piece.kind !== 'text') continue;
      // One newline after a tag is swallowed.
      if (before?.kind === 'tag' && piece.code.startsWith('\n')) piece.code = `\n${piece.code}`;
      // A brace would join the tag's own.
      if (after?.kind === 'tag' && piece.code.endsWith('{')) {
        piece.code += ' ';
        trimBefore(after);
      }
    }
    return pieces.map(({ code }) => code).join('');
  }

  #withoutGapsInText(): Piece[] {
    const joined: Piece[] = [];
    for (const [at, { kind, code }] of this.#pieces.entries()) {
      const last = joined.at(-1);
      if (last?.kind === 'text' && kind === 'text') last.code += code;
      else if (kind !== 'gap' || last?.kind !== 'text') joined.push({ kind, code });
      // Trimming would take the text's own white space too.
      else if (this.#pieces[at + 1]?.kind === 'tag' && /\S$/.test(last.code)) joined.push({ kind, code });
    }
    return joined;
  }

  #breakAt(offset: number): void {
    const indent = this.#source.indentAt(offset);
    if (indent === undefined) return;
    const before = this.#source.text.slice(Math.max(0, offset - indent.length - 80), offset - indent.length);
    const afterBlankLine = /(?<!<\?(php)?\s*)\n[ \t]*\n$/.test(before);
    this.gap(`${afterBlankLine ? '\n' : ''}\n${indent}`);
  }

  #push(kind: Piece['kind'], code: string): void {
    this.#pieces.push({ kind, code });
  }
}

/** Puts `{{` and `{%` in the page's own text, such as a JavaScript template, out of Liquid's reach. */
function protectDelimiters(piece: Piece): Piece[] {
  if (piece.kind !== 'text') return [piece];
  const parts = piece.code.split(/(\{\{[^{}%\n]*\}\}|\{[{%])/);
  return parts.flatMap((code, at): Piece[] => {
    if (at % 2 === 0) return code === '' ? [] : [{ kind: 'text', code }];
    return [{ kind: 'tag', code: code.length > 2 ? `{% raw %}${code}{% endraw %}` : `{{ '${code}' }}` }];
  });
}

function hideGap(before: Piece | undefined, gap: Piece, after: Piece | undefined): void {
  if (before?.kind === 'tag' && gap.code === '\n') return;
  if (after?.kind === 'tag') trimBefore(after);
  else if (before && after && /^\S/.test(after.code)) trimAfter(before);
  else gap.code = '\n';
}
