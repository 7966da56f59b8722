// Bundles the JavaScript, as Node takes a millisecond to load each file. tsc checks the source and writes the declarations.
import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { build } from 'esbuild';

const require = createRequire(import.meta.url);
const { exports, imports, bin, dependencies, optionalDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const sources = [
  ...Object.values(exports).flatMap((entry) => entry.default ?? []),
  ...Object.values(imports),
  bin.forecourt,
].map((file) => file.replace(/^.*?dist\/(.*)js$/, '$1ts'));

/** The names that a CommonJS module exports, without getters, which may load more. */
const namesOf = (library) =>
  Object.entries(Object.getOwnPropertyDescriptors(require(library))).flatMap(([name, { get, enumerable }]) =>
    enumerable && !get ? name : [],
  );

/**
 * Loads a module with `require`, which gives the same copy sooner. For an `import`, Node scans all of liquidjs for the
 * names of its exports, and from Node 22 on it loads a WebSocket client with node:http.
 */
const required = (library) => ({
  name: `require ${library}`,
  setup(bundler) {
    const namespace = `require-${library}`;
    bundler.onResolve({ filter: new RegExp(`^${library}$`) }, ({ path }) => ({ path, namespace }));
    bundler.onLoad({ filter: /./, namespace }, () => ({
      contents: `import { createRequire } from 'node:module';
        const library = createRequire(import.meta.url)('${library}');
        export default library;
        export const { ${namesOf(library)} } = library;`,
    }));
  },
});

/**
 * Puts the standard plugins in one chunk, by making the entry of each import them all. esbuild would give each a chunk,
 * and every start would load some thirty more files. The log stays apart, so that no other plugin loads pino.
 */
const oneStandardChunk = {
  name: 'one standard chunk',
  setup(bundler) {
    const namespace = 'standard-entry';
    const plugins = [...readFileSync('plugins/standard.ts', 'utf8').matchAll(/ from '\.(\/.+\/index)\.js'/g)]
      .map(([, path]) => `./plugins${path}.ts`)
      .filter((path) => !path.includes('/log/'));
    bundler.onResolve({ filter: /index\.ts$/ }, ({ path, kind }) =>
      kind === 'entry-point' && plugins.includes(path) ? { path, namespace } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace }, ({ path }) => ({
      contents: `${plugins.map((it) => `import '${it}';`).join('')} export * from '${path}'; export { default } from '${path}';`,
      resolveDir: '.',
    }));
  },
};

const layers = ['kernel', 'views', 'helpers', 'plugins'];
const inLayer = (layer) =>
  readdirSync(layer, { recursive: true }).flatMap((it) => (it.endsWith('.ts') ? `${layer}/${it}` : []));
// Coverage cannot be traced back through a bundle.
const shape = process.argv.includes('--unbundled')
  ? { entryPoints: layers.flatMap(inLayer), sourcemap: true }
  : {
      entryPoints: sources.map((file) => ({ in: `./${file}`, out: file.replace(/\.ts$/, '') })),
      chunkNames: 'chunks/[name]-[hash]',
      bundle: true,
      splitting: true,
      plugins: [required('liquidjs'), required('node:http'), oneStandardChunk],
      // zod is a hundred files, of which the options' schemas need a few.
      external: Object.keys({ ...dependencies, ...optionalDependencies }).filter((name) => name !== 'zod'),
    };

rmSync('dist', { recursive: true, force: true });
execFileSync(process.execPath, [require.resolve('typescript/bin/tsc')], { stdio: 'inherit' });
await build({ ...shape, outbase: '.', outdir: 'dist', format: 'esm', platform: 'node', target: 'node20.19' });
cpSync(require.resolve('zod/package.json').replace(/package\.json$/, 'LICENSE'), 'dist/LICENSE-zod');
cpSync('views/templates', 'dist/views/templates', { recursive: true });
