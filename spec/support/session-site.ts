import { allowCrossOrigin } from 'forecourt';
import { CookieJar } from 'tough-cookie';
import { boot, controller } from './app.js';

/** One action, which does what its query says in this order, and then reports the session. */
async function act() {
  const { auth, session } = this.exchange;
  const { logout, login, remember, set, fallback, remove, regenerate, flash, to } = this.request.query;
  if (logout) await auth.logout();
  if (login) await auth.loginAs({ name: login }, { remember: Boolean(remember) });
  if (set) await session.set(...set.split(':'));
  if (fallback && !(await session.get(fallback))) await session.set(fallback, 'fallback');
  if (remove) await session.delete(remove);
  if (regenerate) await session.regenerate();
  if (flash) await this.helpers.flashMessenger(flash);
  if (to) return this.redirect(to, { status: 303 });
  const seen = { user: (await auth.identity())?.name };
  for (const key of await session.keys()) seen[key] = await session.get(key);
  const messages = await this.helpers.flashMessenger.getMessages();
  this.json({ ...seen, ...(messages.length > 0 && { messages }) });
}

/** A site whose `/` and `/index/back` work on the session. Other sites may post to the second. */
export function bootSessionSite(t, session = {}, resources = {}) {
  const index = controller({ indexAction: act, backAction: act }, { backAction: [allowCrossOrigin()] });
  return boot(t, { controllers: { index }, resources: { session: { store: 'memory', ...session }, ...resources } });
}

/** A browser with a cookie jar that minds paths. `sends` picks the cookies that a request may carry. */
export function browserOf(inject) {
  const jar = new CookieJar();
  async function send(url, { method = 'GET', headers = {}, sends = (_cookie): boolean => true } = {}) {
    const address = `https://shop.test${url}`;
    const cookies = jar.getCookiesSync(address, { sort: true }).filter(sends);
    const cookie = cookies.map((it) => it.cookieString()).join('; ');
    const response = await inject({ url, method, headers: { host: 'shop.test', cookie, ...headers } });
    for (const line of response.headers['set-cookie'] ?? []) jar.setCookieSync(line, address);
    return response;
  }
  return {
    send,
    see: async (url = '/', options?) => JSON.parse((await send(url, options)).body),
    plant: (line) => jar.setCookieSync(line, 'https://shop.test/'),
    cookies: (url = '/') => jar.getCookiesSync(`https://shop.test${url}`, { sort: true }),
  };
}
