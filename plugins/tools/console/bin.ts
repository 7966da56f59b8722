#!/usr/bin/env node
import module from 'node:module';

// From Node 22 on, this keeps compiled code for the next start. It covers only what is loaded after it.
(module as { enableCompileCache?(): unknown }).enableCompileCache?.();
const [{ main }, { hasCrashed }] = await Promise.all([import('./main.js'), import('../../index.js')]);

// `forecourt routes | head` closes the pipe early, and a server must outlive the reader of its output.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
const code = await main(process.argv.slice(2));
// An application may leave a timer or a socket open, and a job from cron must end all the same.
process.exit(code || (hasCrashed() ? 1 : 0));
