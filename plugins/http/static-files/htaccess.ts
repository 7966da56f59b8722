import { readFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';

/** Matches Apache directives that can deny a request. It does not match ZF1's standard rewrite rules. */
const accessRule =
  /^\s*(?:Require\s+(?!all\s+granted)|Deny\s|Order\s+allow|AuthType\s|SSLRequire|Redirect(?:Match)?\s+(?:4\d\d|gone)\s|RewriteRule\s.*\[(?:[^\]]*,)?\s*(?:F|G|forbidden|gone|R=4\d\d)\s*[,\]])/im;

/** Whether an .htaccess file in any folder above the file may restrict access. An unreadable .htaccess counts too. */
export async function hasAccessRule(file: string): Promise<boolean> {
  for (let folder = dirname(file), below = file; folder !== below; [below, folder] = [folder, dirname(folder)]) {
    try {
      if (accessRule.test(await readFile(join(folder, '.htaccess'), 'latin1'))) return true;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ENOENT') return true;
    }
  }
  return false;
}
