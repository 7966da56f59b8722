// Follows a URL from part to part.

export interface UrlState {
  /**
   * `start` lasts until the scheme is known. `open` follows a value that may or may not have settled it, and `unknown`
   * a colon after that. `root` is after a first slash. `data` is the media type of a `data:` URL, and `active` the
   * rest of a URL that a browser would run.
   */
  part: 'start' | 'open' | 'unknown' | 'root' | 'host' | 'path' | 'query' | 'data' | 'active' | 'javascript';
  /** The template's own text of the scheme or the media type so far, or `code` once a `javascript:` URL has some. */
  lead: string;
  /** Whether blanks separate several URLs. */
  readonly isList: boolean;
  /** Whether the browser only shows what it loads as an image. */
  readonly isImage: boolean;
}

export const startOfUrl = ({ isList = false, isImage = false } = {}): UrlState => ({
  part: 'start',
  lead: '',
  isList,
  isImage,
});

const inertTypes =
  /^(image\/(?!svg)|audio\/|video\/|font\/|text\/(plain|csv|calendar|vcard)|application\/(pdf|json|octet-stream))[^,]*[;,]$/;

function partAfterScheme({ lead, isImage }: UrlState): UrlState['part'] {
  if (lead === 'javascript') return 'javascript';
  if (lead === 'vbscript') return 'active';
  if (lead === 'data') return isImage ? 'path' : 'data';
  return /^(https?|wss?|ftp)$/.test(lead) ? 'host' : 'path';
}

function scanScheme(state: UrlState, character: string): void {
  // Browsers skip blanks and control characters before a URL, and tabs and line breaks within it.
  if (/[\t\n\r]/.test(character) || (character <= ' ' && state.lead === '')) return;
  if (/[a-z\d+.-]/i.test(character)) {
    if (state.part === 'start') state.lead = (state.lead + character.toLowerCase()).slice(0, 12);
    return;
  }
  if (character === ':') state.part = state.part === 'open' ? 'unknown' : partAfterScheme(state);
  else state.part = character === '/' && state.part === 'start' && state.lead === '' ? 'root' : 'path';
  state.lead = state.part === 'host' ? ':' : '';
}

export function scanUrl(state: UrlState, character: string): void {
  const { part } = state;
  if (part === 'active' || part === 'javascript' || part === 'unknown') return;
  if (state.isList && /\s/.test(character)) Object.assign(state, { part: 'start', lead: '' });
  else if (part === 'data') {
    state.lead = (state.lead + character.toLowerCase()).slice(0, 60);
    if (/[;,]/.test(character))
      Object.assign(state, { part: inertTypes.test(state.lead) ? 'path' : 'active', lead: '' });
  }
  // An `&` goes on with a query that a value began.
  else if (/[?#&]/.test(character)) Object.assign(state, { part: 'query', lead: '' });
  else if (part === 'start' || part === 'open') scanScheme(state, character);
  else if (part === 'root') state.part = character === '/' ? 'host' : 'path';
  else if (part === 'host') {
    if (character === '/' && state.lead === '') state.part = 'path';
    state.lead = character === '/' && state.lead === ':' ? ':/' : '';
  }
}
