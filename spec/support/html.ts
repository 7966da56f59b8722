import { load } from 'cheerio';

const booleans = new Set('async checked defer disabled multiple readonly required selected'.split(' '));

/** HTML as a browser reads it: elements with their attributes, and text with its white space collapsed. */
export function parsed(html, ignore = []) {
  const describe = (node) => {
    if (node.type === 'comment') return [{ comment: node.data }];
    if (node.type === 'text') {
      const isCode = ignore.includes('code-wrapper') && /^(script|style)$/.test(node.parent.name);
      const text = isCode ? node.data.replace(/\/\/<!--|\/\/-->|\/\/<!\[CDATA\[|\/\/\]\]>|<!--|-->/g, '') : node.data;
      return [node.parent.name === 'textarea' ? text : text.replace(/\s+/g, ' ').trim()].filter(Boolean);
    }
    const attributes = Object.entries(node.attribs)
      .filter(
        ([name, value]) =>
          !(ignore.includes('default-type') && name === 'type' && /^text\/(javascript|css)$/.test(value)),
      )
      .map(([name, value]) => [name, booleans.has(name) || value]);
    return [{ name: node.name, attributes: Object.fromEntries(attributes), children: node.children.flatMap(describe) }];
  };
  const source = ignore.includes('conditional-comment') ? html.replace(/<!--\[if .*?\]>|<!\[endif\]-->/g, '') : html;
  // A fragment's parser drops these.
  const doctypes = source.match(/<!DOCTYPE[^>]*>/gi) ?? [];
  return [...doctypes, ...load(source, null, false).root()[0].children.flatMap(describe)];
}
