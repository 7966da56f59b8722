import { ViewHelper } from 'forecourt';
import { boot } from '../app.js';
import { blocksOf } from './pages.js';

class PagesOwn extends ViewHelper {
  direct() {}
}

/** Parses each template with the standard helpers, and with the names of those that its page writes. */
export async function* liquidFaults(t, pages) {
  for (const page of pages) {
    const blocks = blocksOf(page, 'liquid');
    if (blocks.length === 0) continue;
    const own = page.blocks.flatMap(({ path }) => /(?:views|layouts)\/helpers\/(\w+)\./.exec(path)?.[1] ?? []);
    const app = await boot(t, {
      views: Object.fromEntries(blocks.map(({ line, code }) => [`manual/${line}`, code])),
      viewHelpers: Object.fromEntries(own.map((name) => [name, PagesOwn])),
    });
    const { views } = app.services;
    for (const { line, where } of blocks) {
      const { module, read } = views.list().find(({ name }) => new RegExp(`^manual/${line}\\b`).test(name));
      try {
        for (const { kind, name } of await views.referencesOf(read(), { module }))
          if (kind === 'filter') yield `${where}: there is no filter or helper ${name}`;
      } catch (error) {
        yield `${where}: ${error.message}`;
      }
    }
  }
}
