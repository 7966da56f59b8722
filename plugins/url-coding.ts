/**
 * Decodes as PHP does: `+` is a space, a bad escape stays as it is, and bytes that make no character are replaced.
 * Each character of `text` stands for one byte, as in the URLs that Node gives.
 */
export function urlDecode(text: string, charset = 'utf-8'): string {
  if (!/[%+\x80-\xff]/.test(text)) return text;
  const unescaped = text
    .replace(/[\u0100-\uffff]+/g, (characters) => Buffer.from(characters).toString('latin1'))
    .replaceAll('+', ' ')
    .replace(/%[\da-f]{2}/gi, (escape) => String.fromCharCode(Number.parseInt(escape.slice(1), 16)));
  const bytes = Buffer.from(unescaped, 'latin1');
  if (charset === 'utf-8') return bytes.toString();
  // Streaming avoids a shortcut in some Node versions that reads windows-1252 as Latin-1, and loses the euro sign.
  const decoder = new TextDecoder(charset);
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}

/** Encodes as PHP does: a space is `+`, and all but letters, digits and `-_.` is escaped. */
export function urlEncode(text: string): string {
  return text.replace(/[^\w.-]+/g, (run) =>
    Buffer.from(run)
      .toString('hex')
      .toUpperCase()
      .replace(/../g, (byte) => (byte === '20' ? '+' : `%${byte}`)),
  );
}
