import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { projectRoot } from '../app.js';
import { lineAt } from './pages.js';

/** As GitHub makes them. */
function anchorsOf({ prose }) {
  const slugs = [...prose.matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .replace(/\]\(.*?\)/g, '')
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, '')
      .replaceAll(' ', '-'),
  );
  return slugs.map((slug, at) => {
    const repeats = slugs.slice(0, at).filter((it) => it === slug).length;
    return repeats ? `${slug}-${repeats}` : slug;
  });
}

export function* linkFaults(pages) {
  for (const { file, prose } of pages) {
    const text = prose.replace(/`[^`\n]+`/g, 'code');
    for (const match of text.matchAll(/\]\(([^)\s]+)|^\[.+\]: (\S+)|(?:src|href)="(.+?)"/gm)) {
      const link = match.slice(1).find(Boolean);
      if (/^[a-z]+:/.test(link)) continue;
      const [path, anchor] = link.split('#');
      const target = path ? posix.join(file, '..', path) : file;
      const page = pages.find((it) => it.file === target);
      const found = anchor ? page && anchorsOf(page).includes(anchor) : page || existsSync(join(projectRoot, target));
      if (!found) yield `${file}:${lineAt(text, match.index)}: ${link} leads nowhere`;
    }
  }
}
