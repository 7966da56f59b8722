#!/usr/bin/env node
import { main } from './main.js';

// `forecourt routes | head` closes the pipe early.
process.stdout.on('error', () => {});
// An application may leave a timer or a socket open, and a job from cron must end all the same.
process.exit(await main(process.argv.slice(2)));
