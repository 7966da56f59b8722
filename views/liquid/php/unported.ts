import { type Liquid, Tag, type TagToken, type Template as Node, type TopLevelToken, TypeGuards } from 'liquidjs';
import { ForecourtError } from '../../../kernel/index.js';

/** `{% unported 'the reason' %}…{% endunported %}` holds PHP that has yet to be rewritten. */
export class UnportedTag extends Tag {
  readonly reason: string;

  constructor(token: TagToken, rest: TopLevelToken[], liquid: Liquid) {
    super(token, rest, liquid);
    this.reason = this.tokenizer.readQuoted()?.content.replace(/\.$/, '') ?? 'no reason is given';
    const end = rest.findIndex((it) => TypeGuards.isTagToken(it) && it.name === 'endunported');
    if (end < 0) throw new Error(`tag ${token.getText()} not closed`);
    rest.splice(0, end + 1);
  }

  render(): never {
    const message = `The template still holds PHP: ${this.reason}. Rewrite that part in Liquid, and remove {% unported %}`;
    throw new ForecourtError('TEMPLATE_UNPORTED', message);
  }
}

const rawOrUnported =
  /\{%-?\s*raw\s*-?%\}.*?\{%-?\s*endraw\s*-?%\}|(\{%-?\s*unported\b(?:'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|[^'"])*?%\})(.*?)(?=\{%-?\s*endunported\s*-?%\})/gs;

/** Blanks the braces inside `unported` tags, where liquidjs would look for Liquid. Lines and columns stay as they are. */
export function hideUnported(text: string): string {
  return text.replace(rawOrUnported, (whole, opening?: string, body?: string) =>
    opening && body ? opening + body.replaceAll('{', ' ') : whole,
  );
}

/** Puts a template's first `unported` tag at its start, so that rendering fails whichever branches it would take. */
export function failingFirst(nodes: Node[], parts: Iterable<object>): Node[] {
  for (const part of parts) if (part instanceof UnportedTag) return [part, ...nodes];
  return nodes;
}
