// Values as CSS.

export const styleEscape = (character: string): string => `\\${character.charCodeAt(0).toString(16)} `;

/** The inside of a string, a comment or a `url()`. */
export const styleString = (text: string): string => text.replace(/[^\w#%+,./:=?@~\u0080-\uffff-]/g, styleEscape);

/** One name, whatever the text holds. */
export const styleName = (text: string): string => text.replace(/[^\w\u0080-\uffff-]/g, styleEscape);

/** Functions that only compute. Those that load something, such as `url`, are not among them. */
const computing =
  /^(rgba?|hsla?|hwb|(ok)?l(ab|ch)|color(-mix)?|light-dark|calc|min|max|clamp|minmax|repeat|fit-content|var|env|(translate|scale|rotate|skew|matrix)([xyz]|3d)?|perspective|cubic-bezier|steps|(repeating-)?(linear|radial|conic)-gradient|blur|brightness|contrast|drop-shadow|grayscale|hue-rotate|invert|opacity|saturate|sepia|circle|ellipse|inset|polygon|rect)$/i;

/** Whether text is an ordinary value, which can neither leave its declaration nor load anything. */
export function isOrdinaryValue(text: string): boolean {
  const bare = text.replace(/"[\p{L}\p{N} ._-]*"|'[\p{L}\p{N} ._-]*'/gu, ' ');
  if (/[^\p{L}\p{N} #%.,+*/()!_-]|\/\*|\*\/|^[*/]|[*/]$/u.test(bare)) return false;
  let depth = 0;
  for (const [token] of bare.matchAll(/[\p{L}\p{N}_-]+\(?|[()]/gu)) {
    if (token === ')' && --depth < 0) return false;
    if (!token.endsWith('(')) continue;
    if (token === '(' ? depth === 0 : !computing.test(token.slice(0, -1))) return false;
    depth++;
  }
  return depth === 0;
}
