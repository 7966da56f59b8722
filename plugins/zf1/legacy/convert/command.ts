import { lstatSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { isFile } from '../../../../views/index.js';
import { formatTable } from '../../../kit/index.js';
import type { CommandResult } from '../../../tools/console/index.js';
import { counted, showProgress } from '../command-output.js';
import { findTemplates, readTemplate } from './files.js';
import { type ConvertedTemplate, convertTemplate, failure } from './template.js';

interface Flags {
  readonly force?: unknown;
  readonly dryRun?: unknown;
  readonly escape?: unknown;
}

interface FileReport extends Omit<ConvertedTemplate, 'liquid'> {
  readonly path: string;
  /** The `.liquid` file. */
  readonly target: string;
  /** Whether that was there already, and has been left alone. */
  readonly kept: boolean;
  readonly written: boolean;
}

function convertFile(path: string, { force, dryRun, escape }: Flags): FileReport {
  const target = path.replace(/\.phtml$/i, '.liquid');
  const readIncluded = (name: string): string | undefined => {
    const included = join(dirname(path), name);
    try {
      return isFile(included) ? readTemplate(included).text : undefined;
    } catch {
      // That file's own conversion reports the fault.
      return undefined;
    }
  };
  const report = ({ liquid: _, result, ...rest }: ConvertedTemplate, kept = false, written = false): FileReport => {
    return { path, result, ...rest, target, kept, written };
  };
  try {
    const { text, notes } = readTemplate(path);
    const converted = convertTemplate(text, { escape: Boolean(escape), readIncluded });
    if (converted.result === 'failed') return report(converted);
    const existing = lstatSync(target, { throwIfNoEntry: false });
    const kept = existing !== undefined && !force;
    converted.notes.push(...notes, ...(kept ? ['Its .liquid file exists, and was kept. --force replaces it.'] : []));
    if (kept || dryRun) return report(converted, kept);
    // Writing through a link would change some other file.
    if (existing?.isSymbolicLink()) rmSync(target);
    writeFileSync(target, converted.liquid, { flag: force ? 'w' : 'wx' });
    return report(converted, false, true);
  } catch (error) {
    return report(failure((error as Error).message));
  }
}

/** Counts the files that each cause of unported PHP is in, the commonest first. */
function causesIn(files: readonly FileReport[]): { cause: string; files: number }[] {
  const counts = new Map<string, number>();
  for (const { result, unported } of files) {
    const causes =
      result === 'failed' ? ['The file cannot be read, parsed or written'] : unported.map((it) => it.cause);
    for (const cause of new Set(causes)) counts.set(cause, (counts.get(cause) ?? 0) + 1);
  }
  return [...counts].map(([cause, count]) => ({ cause, files: count })).sort((a, b) => b.files - a.files);
}

/** A log gets a line for each hundred files. */
function reportProgress(done: number, total: number): void {
  if (process.stderr.isTTY) showProgress(done < total ? `Converted ${done} of ${total}` : '');
  else if (done % 100 === 0 || done === total) process.stderr.write(`Converted ${done} of ${total}\n`);
}

/** Runs `forecourt legacy convert` on files and folders. It exits with 1 if a file failed. */
export function legacyConvert(paths: readonly string[], flags: Flags): CommandResult {
  const files = findTemplates(paths, console.error).map((path, at, all) => {
    const report = convertFile(path, flags);
    reportProgress(at + 1, all.length);
    return report;
  });
  const count = (result: FileReport['result']): number => files.filter((it) => it.result === result).length;
  const counts = { whole: count('whole'), partial: count('partial'), failed: count('failed') };
  const causes = causesIn(files);
  const data = { files, counts, causes };
  if (files.length === 0) return { data, text: `There are no .phtml files in ${paths.join(', ')}.` };

  const kept = files.filter((it) => it.kept).length;
  const commonest = causes.slice(0, 10).map((it) => [`  ${it.files}`, it.cause]);
  const lines = [
    ...files.flatMap(({ path, result, notes }) => [
      `${result.padEnd(8)} ${path}`,
      ...notes.map((it) => `           ${it}`),
    ]),
    '',
    `${counted(files.length, 'template')}: ${counts.whole} whole, ${counts.partial} partial, ${counts.failed} failed.`,
    ...(kept > 0 ? [`Existing .liquid files kept: ${kept}. --force replaces them.`] : []),
    ...(flags.dryRun ? ['This was a dry run, so nothing was written.'] : []),
    ...(causes.length > 0 ? ['', 'The commonest causes, by number of files:', formatTable(commonest)] : []),
  ];
  return { data, text: lines.join('\n'), exitCode: counts.failed > 0 ? 1 : 0 };
}
