#!/usr/bin/env node
import { hasCrashed } from '../../index.js';
import { main } from './main.js';

// `forecourt routes | head` closes the pipe early, and a server must outlive the reader of its output.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
const code = await main(process.argv.slice(2));
// An application may leave a timer or a socket open, and a job from cron must end all the same.
process.exit(code || (hasCrashed() ? 1 : 0));
