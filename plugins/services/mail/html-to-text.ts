import { decodeHTML, decodeHTMLAttribute } from 'entities/decode';

// The lookahead keeps a tag's name whole, or a long tag with no end would take quadratic time.
const token = /<!--[^]*?(?:-->|$)|<(\/?)([a-z!][a-z\d]*)(?![a-z\d])([^<>]*)>|[^<]+|</gi;
const hidden = new Set(['head', 'title', 'style', 'script']);
const paragraphs = /^(p|h[1-6]|ul|ol|table|blockquote|pre|hr)$/;

function attribute(attributes: string, name: string): string {
  const [, ...values] = new RegExp(String.raw`\s${name}=(?:"([^"]*)"|'([^']*)'|(\S+))`, 'i').exec(attributes) ?? [];
  return decodeHTMLAttribute(values.find(Boolean) ?? '');
}

/** Makes the plain-text part of a message that has only HTML. Each link's URL follows its text. */
export function htmlToText(html: string): string {
  const parts: string[] = [];
  let hiddenBy: string | undefined;
  let link: { url: string; start: number } | undefined;
  for (const [whole, closes, tag, attributes = ''] of html.matchAll(token)) {
    const name = tag?.toLowerCase();
    if (hiddenBy) {
      if ((closes && name === hiddenBy) || name === 'body') hiddenBy = undefined;
    } else if (name === undefined) {
      if (!whole.startsWith('<!--')) parts.push(decodeHTML(whole.replace(/\s+/g, ' ')));
    } else if (name === 'a') {
      if (link?.url && parts.slice(link.start).join('').trim() !== link.url) parts.push(` <${link.url}>`);
      link = closes ? undefined : { url: attribute(attributes, 'href'), start: parts.length };
    } else if (hidden.has(name) && !closes) hiddenBy = name;
    else if (paragraphs.test(name)) parts.push('\n\n');
    else if (name === 'br' || name === 'div' || (name === 'tr' && closes)) parts.push('\n');
    else if (name === 'li' && !closes) parts.push('\n- ');
    else if (name === 'td' || name === 'th') parts.push(' ');
    else if (name === 'img') parts.push(attribute(attributes, 'alt'));
  }
  const lines = parts.join('').split('\n');
  const text = lines.map((line) => line.replace(/ +/g, ' ').trim()).join('\n');
  return text.replace(/\n{3,}/g, '\n\n').trim();
}
