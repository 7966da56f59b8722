import { ForecourtError, suggest } from '../../kernel/index.js';
import { Markup, toText } from '../../views/markup.js';
import { ViewHelper } from './view-helper.js';

const declaration = (root: string, name: string, path: string): string =>
  `<!DOCTYPE ${root} PUBLIC "-//W3C//DTD ${name}//EN" "http://www.w3.org/${path}.dtd">`;

/** The doctype declarations, by their names in ZF1. */
export const doctypes: ReadonlyMap<string, string> = new Map([
  ['HTML5', '<!DOCTYPE html>'],
  ['XHTML5', '<!DOCTYPE html>'],
  ['XHTML11', declaration('html', 'XHTML 1.1', 'TR/xhtml11/DTD/xhtml11')],
  ['XHTML1_STRICT', declaration('html', 'XHTML 1.0 Strict', 'TR/xhtml1/DTD/xhtml1-strict')],
  ['XHTML1_TRANSITIONAL', declaration('html', 'XHTML 1.0 Transitional', 'TR/xhtml1/DTD/xhtml1-transitional')],
  ['XHTML1_FRAMESET', declaration('html', 'XHTML 1.0 Frameset', 'TR/xhtml1/DTD/xhtml1-frameset')],
  ['XHTML1_RDFA', declaration('html', 'XHTML+RDFa 1.0', 'MarkUp/DTD/xhtml-rdfa-1')],
  ['XHTML1_RDFA11', declaration('html', 'XHTML+RDFa 1.1', 'MarkUp/DTD/xhtml-rdfa-2')],
  ['XHTML_BASIC1', declaration('html', 'XHTML Basic 1.0', 'TR/xhtml-basic/xhtml-basic10')],
  ['HTML4_STRICT', declaration('HTML', 'HTML 4.01', 'TR/html4/strict')],
  ['HTML4_LOOSE', declaration('HTML', 'HTML 4.01 Transitional', 'TR/html4/loose')],
  ['HTML4_FRAMESET', declaration('HTML', 'HTML 4.01 Frameset', 'TR/html4/frameset')],
]);

/** `{% doctype %}`: the page's doctype declaration. */
export class Doctype extends ViewHelper {
  /** With a name, such as `XHTML1_STRICT`, it first makes that the page's doctype. */
  direct(name?: unknown): Markup {
    const doctype = toText(name) || this.view.doctype;
    const html = doctypes.get(doctype);
    if (html === undefined) {
      const message = `There is no doctype "${doctype}". ${suggest(doctype, doctypes.keys())}`;
      throw new ForecourtError('ARGUMENT_INVALID', message);
    }
    this.view.doctype = doctype;
    return new Markup(html);
  }
}
