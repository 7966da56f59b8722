import { onceAMinute } from './once-a-minute.js';

/** Stands in for a URL with an unsafe scheme. It leads nowhere, whatever follows it. */
export const harmlessUrl = 'about:invalid#unsafe-url';

const safeSchemes = /^(https?|mailto|tel|sms|ftp)$/i;
/** `cid:` names an e-mail's attachment. */
const rasterImage = /^(data:image\/(png|gif|jpe?g|webp|avif|bmp|x-icon)[;,]|cid:)/i;

/** A URL as a browser reads it: without tabs and line breaks, and without blanks and control characters before it. */
export const asBrowsersRead = (url: string): string => url.replace(/^[^!-\uffff]+|[\t\n\r]/g, '');

/** Whether a URL is relative, or has a scheme that runs nothing. `isImage` also allows raster images as `data:`. */
export function isSafeUrl(given: string, isImage = false): boolean {
  if (given.startsWith('/') || !given.includes(':')) return true;
  const url = asBrowsersRead(given);
  const scheme = /^([a-z][a-z\d+.-]*):/i.exec(url)?.[1];
  return (
    scheme === undefined || safeSchemes.test(scheme) || url === 'about:blank' || (isImage && rasterImage.test(url))
  );
}

/** The start of a value, as quoted text for the log. */
export const excerptOf = (text: string): string =>
  JSON.stringify(text.slice(0, 80)).replace(/[\p{Cc}\p{Cf}\u2028\u2029]/gu, '\ufffd');

/** Returns the check for URLs that helpers print. It logs at most once a minute. */
export function urlChecker(log?: (message: string) => void): (url: string, isImage: boolean) => string {
  const throttled = onceAMinute();
  return (url, isImage) => {
    if (isSafeUrl(url, isImage)) return url;
    throttled(() => log?.(`A view helper got the URL ${excerptOf(url)}, which has an unsafe scheme, and replaced it.`));
    return harmlessUrl;
  };
}
