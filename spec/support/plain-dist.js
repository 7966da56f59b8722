// tsx rewrites every file that has a dynamic import, and coverage could then not be traced to the source.
import { readFileSync } from 'node:fs';
import { register } from 'node:module';
import { isMainThread } from 'node:worker_threads';

const dist = new URL('../../dist/', import.meta.url).href;

export function load(url, context, next) {
  return url.startsWith(dist)
    ? { format: 'module', source: readFileSync(new URL(url)), shortCircuit: true }
    : next(url, context);
}

if (isMainThread) register(import.meta.url);
