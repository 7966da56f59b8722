import { type Liquid, Tag, type TagToken, type TopLevelToken, TypeGuards } from 'liquidjs';

/** `{% doc %}…{% enddoc %}` describes a template, and prints nothing. `forecourt check` reads its `@param`s. */
export class DocTag extends Tag {
  constructor(token: TagToken, rest: TopLevelToken[], liquid: Liquid) {
    super(token, rest, liquid);
    const end = rest.findIndex((it) => TypeGuards.isTagToken(it) && it.name === 'enddoc');
    if (end < 0) throw new Error(`tag ${token.getText()} not closed`);
    rest.splice(0, end + 1);
  }

  render(): string {
    return '';
  }
}
