// What makes Markdown that was written for the repository work as a site.
import { existsSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';

/** Returns the anchor that a repository's viewer gives to a heading, so that one link works in both places. */
export const githubSlug = (heading) =>
  heading
    .toLowerCase()
    .replace(/[^\p{L}\p{N}_ -]/gu, '')
    .replaceAll(' ', '-');

/** Prints Liquid's `{{ name }}` as written. Outside code blocks, Vue would evaluate it. */
export function keepBraces(markdown) {
  for (const type of ['text', 'code_inline']) {
    const render = markdown.renderer.rules[type];
    markdown.renderer.rules[type] = (...args) => {
      const html = render(...args);
      return html.includes('{{') ? `<span v-pre>${html}</span>` : html;
    };
  }
}

/** Sends links to the index to the home page, and turns links to files outside the manual into text with the file's path. */
export function repositoryLinks(markdown, docs) {
  markdown.core.ruler.push('repository-links', ({ tokens, env, Token }) => {
    for (const { children } of tokens.filter((token) => token.type === 'inline')) {
      for (const [at, link] of children.entries()) {
        if (link.type !== 'link_open' || /^(\w+:|#|\/)/.test(link.attrGet('href'))) continue;
        const [path, anchor] = link.attrGet('href').split('#');
        const target = posix.join(dirname(env.relativePath), path);
        if (target === 'README.md') link.attrSet('href', anchor ? `/#${anchor}` : '/');
        if (!target.startsWith('../')) continue;
        if (!existsSync(join(docs, target))) throw new Error(`${env.relativePath} links to ${path}, which is missing.`);

        const end = children.findIndex((token, index) => index > at && token.type === 'link_close');
        const label = children
          .slice(at + 1, end)
          .map((token) => token.content)
          .join('');
        const file = target.slice('../'.length);
        const html = (content) => Object.assign(new Token('html_inline', '', 0), { content });
        children[at] = html('');
        children[end] = html(
          label === file ? '' : ` (<code>${markdown.utils.escapeHtml(file)}</code> in the repository)`,
        );
      }
    }
  });
}
