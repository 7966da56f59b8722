import fc from 'fast-check';
import { createKernel } from 'forecourt/kernel';
import { view } from 'forecourt/plugins/view';

/** Gives a function that renders `main` with escaping by context, compiled and interpreted, and fails if they differ. */
export async function contextual(options = {}) {
  const apps = await Promise.all(
    [true, false].map((compile) => createKernel({ plugins: [view({ escaping: 'contextual', ...options, compile })] })),
  );
  const modules = new Map();
  for (const { services } of apps) services.container.register({ log: { resolve: () => ({ warn() {} }) } });
  return async (given, variables = {}, script = 'main') => {
    const key = JSON.stringify(given);
    if (!modules.has(key)) {
      modules.set(key, `m${modules.size}`);
      const templates = typeof given === 'string' ? { [script]: given } : given;
      for (const { services } of apps) services.views.addScripts(templates, { module: modules.get(key) });
    }
    const setting = { module: modules.get(key), serverUrl: 'https://site.test' };
    const [first, second] = await Promise.allSettled(
      apps.map(({ services }) => services.views.render({ script, variables }, setting)),
    );
    const [compiled, interpreted] = [first, second].map((it) => it.value ?? it.reason.message);
    if (compiled !== interpreted) throw new Error(`Compiled: ${compiled}\nInterpreted: ${interpreted}`);
    if (first.status === 'rejected') throw first.reason;
    return compiled;
  };
}

const pieces = [
  ...'<>"\'`&\\/=;:%#?{}()[]$*-!+@, \t\n\f\u2028é😀a1',
  ...['</script>', '<script>', '<!--', '-->', '--!>', '</style>', '</textarea>', '</title>', '</noscript>', ']]>'],
  ...['${hit()}', '*/', '&amp;', '&#39;', 'quot;', '%41', '\\u0041', ' onclick=hit() ', 'javascript:hit()', '/script '],
];

/** Text made of whatever means something in HTML, JavaScript, CSS or a URL. */
export const awkwardText = fc.array(fc.constantFrom(...pieces), { maxLength: 6 }).map((parts) => parts.join(''));
