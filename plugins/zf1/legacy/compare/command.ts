import { mkdir, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { type App, ForecourtError } from '../../../../kernel/index.js';
import type { CommandInput, CommandResult } from '../../../tools/console/index.js';
import { showProgress } from '../command-output.js';
import { Comparison } from './comparison.js';
import { htmlReport } from './html-report.js';
import { settingsOf } from './settings.js';
import { Sites } from './sites.js';
import { textReport } from './text-report.js';

/** Returns why the report could not be written, if it could not. The run's result is still printed. */
async function writeReport(file: string, html: string): Promise<string | undefined> {
  try {
    await mkdir(dirname(file), { recursive: true });
    await writeFile(file, html);
    return undefined;
  } catch (error) {
    return `The report was not written: ${(error as Error).message}. Give --report another path.`;
  }
}

/** Runs `forecourt legacy compare` on the booted application. */
export async function legacyCompare(input: CommandInput, app: App): Promise<CommandResult> {
  const file = input.options.report;
  // This also keeps a mistyped command from overwriting a log or a source file.
  if (typeof file === 'string' && !/\.html?$/i.test(file))
    throw new ForecourtError(
      'ARGUMENT_INVALID',
      `--report got ${JSON.stringify(file)}. Give a name that ends in .html.`,
    );
  const settings = settingsOf(input, app, `${app.services.router.baseUrl}/`);
  const comparison = new Comparison(await Sites.open(app, settings), settings);
  const report = await comparison
    .run((done) => showProgress(`Comparing: ${done} done`))
    .finally(() => showProgress(''));

  const problem = typeof file === 'string' ? await writeReport(file, htmlReport(report)) : undefined;
  if (typeof file === 'string') console.error(problem ?? `Wrote ${file}`);
  return { text: textReport(report), data: report, exitCode: report.ok && !problem ? 0 : 1 };
}
