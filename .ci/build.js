// Bundles the JavaScript, as Node takes a millisecond to load each file. tsc checks the source and writes the declarations.
import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { build } from 'esbuild';

const require = createRequire(import.meta.url);
const { exports, bin, dependencies, optionalDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const sources = [...Object.values(exports).flatMap((entry) => entry.default ?? []), bin.forecourt].map((file) =>
  file.replace(/^.*?dist\/(.*)js$/, '$1ts'),
);

const layers = ['kernel', 'views', 'helpers', 'plugins'];
const inLayer = (layer) =>
  readdirSync(layer, { recursive: true }).flatMap((it) => (it.endsWith('.ts') ? `${layer}/${it}` : []));
// Coverage cannot be traced back through a bundle.
const shape = process.argv.includes('--unbundled')
  ? { entryPoints: layers.flatMap(inLayer), sourcemap: true }
  : {
      entryPoints: sources,
      chunkNames: 'chunks/[name]-[hash]',
      bundle: true,
      splitting: true,
      // zod is a hundred files, of which the options' schemas need a few.
      external: Object.keys({ ...dependencies, ...optionalDependencies }).filter((name) => name !== 'zod'),
    };

rmSync('dist', { recursive: true, force: true });
execFileSync(process.execPath, [require.resolve('typescript/bin/tsc')], { stdio: 'inherit' });
await build({ ...shape, outbase: '.', outdir: 'dist', format: 'esm', platform: 'node', target: 'node20.19' });
cpSync(require.resolve('zod/package.json').replace(/package\.json$/, 'LICENSE'), 'dist/LICENSE-zod');
cpSync('views/templates', 'dist/views/templates', { recursive: true });
