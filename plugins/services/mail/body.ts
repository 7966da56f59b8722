import { ForecourtError, type Services } from '../../../kernel/index.js';
import type { ViewModel, Views } from '../../../views/index.js';
import { optionalService } from '../../kit/index.js';
import { htmlToText } from './html-to-text.js';
import type { MailMessage } from './message.js';

type TemplateKind = 'partials' | 'layouts';

interface Body {
  html?: string;
  text?: string;
}

async function renderTemplate(
  services: Services,
  given: string,
  message: MailMessage,
  serverUrl?: string,
): Promise<Body> {
  const views = optionalService(services, 'views');
  if (!views) throw new ForecourtError('PLUGIN_MISSING', 'A message with a template needs "view". Register it.');
  const suffix = `.${views.suffix}`;
  const template = (given.endsWith(suffix) ? given.slice(0, -suffix.length) : given).replace(/\.txt$/, '');
  const { module, layout = 'mail', subject, data } = message;
  // A user's stored locale may be one that the site has since dropped.
  const translator = optionalService(services, 'translator');
  const locale = translator ? (translator.find(message.locale) ?? translator.locales[0]) : message.locale;

  const locate = (name: string, kind: TemplateKind): ReturnType<Views['locate']> =>
    views.locate(name, kind, { module });
  const requireEither = (name: string, kind: TemplateKind): void => {
    const [html, text] = [locate(name, kind), locate(`${name}.txt`, kind)];
    if (html.file ?? text.file) return;
    const places = html.searched.join(', ') || 'no folder, as none was added';
    const fault = `The message needs ${JSON.stringify(html.name)} or ${JSON.stringify(text.name)}.`;
    throw new ForecourtError('TEMPLATE_NOT_FOUND', `${fault} Looked in ${places}. Create one of them.`);
  };
  const renderPart = async (ending: string): Promise<string | undefined> => {
    const content: ViewModel = { script: template + ending };
    if (locate(content.script, 'partials').file === undefined) return undefined;
    const hasLayout = layout !== false && locate(layout + ending, 'layouts').file !== undefined;
    const model = hasLayout ? { layout: layout + ending, children: { content } } : content;
    return views.render(model, { module, locale, serverUrl, variables: { subject, ...data } });
  };

  requireEither(template, 'partials');
  if (message.layout) requireEither(message.layout, 'layouts');
  return { html: await renderPart(''), text: await renderPart('.txt') };
}

/** Returns a message's two parts. The view has no request, so no Host header can reach a link. */
export async function renderBody(
  services: Services,
  message: MailMessage,
  serverUrl?: string,
): Promise<Required<Body>> {
  const { template } = message;
  const body: Body = template === undefined ? message : await renderTemplate(services, template, message, serverUrl);
  const { html = '', text = htmlToText(html) } = body;
  return { html, text };
}
