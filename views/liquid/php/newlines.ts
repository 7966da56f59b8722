import { type TopLevelToken, TypeGuards } from 'liquidjs';

/** Drops one newline after each tag and output, as PHP does after `?>`. The tokens are those that follow a tag. */
export function swallowNewlines(tokens: readonly TopLevelToken[]): void {
  for (const token of tokens) {
    if (TypeGuards.isHTMLToken(token) && token.trimLeft === 0 && token.input[token.begin] === '\n') token.trimLeft = 1;
  }
}
