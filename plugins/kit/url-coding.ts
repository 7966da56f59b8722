/**
 * Decodes as PHP does: `+` is a space, a bad escape stays as it is, and by default bytes that are not UTF-8 are replaced.
 * Each character of `text` stands for one byte, as in the URLs that Node gives.
 */
export function urlDecode(text: string, decode: (bytes: Buffer) => string = String): string {
  if (!/[%+\x80-\xff]/.test(text)) return text;
  const unescaped = text
    .replace(/[\u0100-\uffff]+/g, (characters) => Buffer.from(characters).toString('latin1'))
    .replaceAll('+', ' ')
    .replace(/%[\da-f]{2}/gi, (escape) => String.fromCharCode(Number.parseInt(escape.slice(1), 16)));
  return decode(Buffer.from(unescaped, 'latin1'));
}

/** URL-encodes text as PHP does: a space is `+`, and all but letters, digits and `-_.` is escaped. */
export function urlEncode(text: string): string {
  if (!/[^\w.-]/.test(text)) return text;
  return text.replace(/[^\w.-]+/g, (run) =>
    Buffer.from(run)
      .toString('hex')
      .toUpperCase()
      .replace(/../g, (byte) => (byte === '20' ? '+' : `%${byte}`)),
  );
}
