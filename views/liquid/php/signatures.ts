// What a converter needs to know about the `php_*` filters. Nothing here loads liquidjs.
import { checks } from './supports.js';

/** How a PHP function is called, and which calls its `php_NAME` filter can repeat. */
export interface PhpSignature {
  /** The fewest arguments. */
  readonly min: number;
  /** The most arguments that are supported. */
  readonly max: number;
  /** The position of the argument that is the filter's input. If the call has no such argument, the input is `nil`. */
  readonly subject: number;
  /** Returns why a call is not supported, if it is not. It takes the literal arguments, and `undefined` for others. */
  supports?(args: readonly unknown[]): string | undefined;
}

/** Names, then the fewest and the most arguments, then the subject if it is not the first. */
const table: readonly [names: string, min: number, max: number, subject?: number][] = [
  ['strlen strtolower strtoupper ucfirst lcfirst strrev addslashes stripslashes ord chr', 1, 1],
  ['urlencode rawurlencode urldecode rawurldecode base64_encode base64_decode md5 sha1 crc32 bin2hex dirname', 1, 1],
  ['trim ltrim rtrim strip_tags ucwords nl2br basename htmlspecialchars_decode', 1, 2],
  ['mb_strlen mb_strtolower mb_strtoupper', 1, 2],
  ['str_repeat str_contains str_starts_with str_ends_with substr_count strcmp strcasecmp', 2, 2],
  ['substr strpos stripos strrpos strstr stristr strtr', 2, 3],
  ['str_pad mb_substr mb_strpos', 2, 4],
  ['wordwrap htmlspecialchars htmlentities number_format', 1, 4],
  ['str_replace str_ireplace', 3, 3, 2],
  ['sprintf', 1, Infinity],
  ['vsprintf', 2, 2],
  ['implode join', 1, 2, 1],
  ['explode', 2, 3, 1],
  ['preg_replace', 3, 4, 2],
  ['preg_match', 2, 2, 1],
  ['preg_split', 2, 4, 1],
  ['abs ceil floor sqrt intval floatval doubleval strval boolval dechex long2ip', 1, 1],
  ['round', 1, 2],
  ['intdiv fmod pow', 2, 2],
  ['min max array_merge', 1, Infinity],
  ['is_array is_string is_int is_integer is_float is_bool is_null is_numeric is_scalar is_object', 1, 1],
  ['count sizeof array_keys array_values array_sum array_unique array_filter array_flip', 1, 1],
  ['array_key_first array_key_last', 1, 1],
  ['array_reverse json_encode', 1, 2],
  ['in_array array_search range', 2, 3],
  ['array_key_exists key_exists', 2, 2, 1],
  ['array_slice', 2, 4],
  ['array_column array_chunk', 2, 3],
  ['array_diff array_intersect var_export print_r filter_var', 2, 2],
  ['date gmdate', 1, 2, 1],
  ['strtotime', 1, 2],
  ['mktime', 6, 6],
  ['time', 0, 0],
];

/** The PHP functions that have a `php_NAME` filter. */
export const phpFunctions: Readonly<Record<string, PhpSignature>> = Object.assign(
  Object.create(null) as Record<string, PhpSignature>,
  Object.fromEntries(
    table.flatMap(([names, min, max, subject = 0]) =>
      names.split(' ').map((name) => [name, { min, max, subject, supports: checks[name] }]),
    ),
  ),
);

/** The values of PHP's constants that the filters take, or that templates print. */
export const phpConstants: Readonly<Record<string, string | number>> = {
  PHP_EOL: '\n',
  DIRECTORY_SEPARATOR: '/',
  M_PI: Math.PI,
  ENT_NOQUOTES: 0,
  ENT_COMPAT: 2,
  ENT_QUOTES: 3,
  ENT_SUBSTITUTE: 8,
  ENT_HTML401: 0,
  ENT_XML1: 16,
  ENT_XHTML: 32,
  ENT_HTML5: 48,
  STR_PAD_LEFT: 0,
  STR_PAD_RIGHT: 1,
  STR_PAD_BOTH: 2,
  JSON_HEX_TAG: 1,
  JSON_HEX_AMP: 2,
  JSON_HEX_APOS: 4,
  JSON_HEX_QUOT: 8,
  JSON_FORCE_OBJECT: 16,
  JSON_UNESCAPED_SLASHES: 64,
  JSON_PRETTY_PRINT: 128,
  JSON_UNESCAPED_UNICODE: 256,
  PREG_SPLIT_NO_EMPTY: 1,
  FILTER_VALIDATE_BOOLEAN: 258,
  FILTER_VALIDATE_BOOL: 258,
  DATE_ATOM: 'Y-m-d\\TH:i:sP',
  DATE_W3C: 'Y-m-d\\TH:i:sP',
  DATE_RFC3339: 'Y-m-d\\TH:i:sP',
  DATE_ISO8601: 'Y-m-d\\TH:i:sO',
  DATE_RSS: 'D, d M Y H:i:s O',
  DATE_RFC2822: 'D, d M Y H:i:s O',
  DATE_RFC822: 'D, d M y H:i:s O',
};
