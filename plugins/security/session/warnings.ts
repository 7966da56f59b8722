import { needsSecure } from './cookie.js';
import type { Settings } from './options.js';

/** Yields warnings for options that are valid, but do not do what they seem to. */
export function* warningsOf(settings: Settings): Generator<string> {
  const { store, url, name, cookie_secure, cookie_path = '/', cookie_domain } = settings;
  if (url !== undefined && store !== 'redis') yield 'session.url is not used. Set session.store = redis, or remove it.';
  if (store === 'redis' && /^rediss?:\/\/[^/?]*\/[^\d?]/.test(url ?? ''))
    yield "session.url does not end in a database's number, so database 0 is used. Correct its path.";
  for (const option of ['cookie_secure', 'cookie_httponly'] as const)
    if (settings[option] === '')
      yield `session.${option} is empty, so that protection is off. If that is meant, write 0.`;
  if (cookie_secure === false && needsSecure(settings))
    yield 'Browsers drop a SameSite=None, __Host- or __Secure- cookie that is not Secure. Remove session.cookie_secure.';
  if (/^__host-/i.test(name) && (cookie_path !== '/' || cookie_domain !== ''))
    yield 'Browsers drop a __Host- cookie with a path or a domain. Remove session.cookie_path and cookie_domain.';
}
