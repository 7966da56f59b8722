import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Files } from './write.js';

const settingsFile = 'pnpm-workspace.yaml';

/** Whether pnpm started this command, or has installed Forecourt in the folder. */
export function usesPnpm(folder: string): boolean {
  return existsSync(join(folder, 'pnpm-lock.yaml')) || /^pnpm\//.test(process.env.npm_config_user_agent ?? '');
}

/** pnpm fails an install until it is told what to do with each install script. The user's own settings stay. */
export function pnpmFiles(folder: string): Files {
  if (existsSync(join(folder, settingsFile))) return {};
  return {
    [settingsFile]: `# These packages bring their binaries, and need no install script.
allowBuilds:
  '@photostructure/sqlite': false
  esbuild: false
`,
  };
}
