import { readFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';

/** Apache's directives that can refuse a request. The rewrite rules that every ZF1 site has are not among them. */
const accessRule =
  /^\s*(?:Require\s+(?!all\s+granted)|Deny\s|Order\s+allow|AuthType\s|SSLRequire|Redirect(?:Match)?\s+(?:4\d\d|gone)\s|RewriteRule\s.*\[(?:[^\]]*,)?\s*(?:F|G|forbidden|gone|R=4\d\d)\s*[,\]])/im;

/** Whether an .htaccess file in one of the file's folders may restrict access to it. One that cannot be read does. */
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
