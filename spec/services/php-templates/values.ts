// Awkward values, by the kind of argument that they suit.

const words = [
  '',
  '0',
  '1',
  'a',
  'b',
  'abc',
  'ABC',
  'o',
  ' ',
  ',',
  '1e3',
  '1000',
  '1.0',
  '01',
  ' 1',
  '1 ',
  '12abc',
  '-0',
  '.5',
  '-3',
  '0.0',
  'null',
  'é',
  'true',
  'Yes',
];
const texts = [
  ...words,
  'Hello world, hello moon',
  '  padded\ttext \n',
  'Ünïcödé straße ΟΔΟΣ 日本語 😀',
  'one\ntwo\r\nthree\n',
  `<b class="x>y">Tom & 'Jerry'</b> &amp; &copy; &#39; &nope; <i>1 < 2</i><br/><!-- c -->`,
  'a,b,,c',
  'a\\b\\0 "q" 100%',
  '/var/www/index.php',
  'dir//name/',
  'x=1&y=a+b%20%C3%A9~*',
  'see http://example.com/a?b=1 and @ada #tag.',
  'The quick brown fox jumped over averyveryverylongword',
  'SGVsbG8gd29ybGQ=',
  '9223372036854775807',
  '9223372036854775808',
];
const small = [0, 1, 2, 3, 5, 10, -1, -2, -7, 20];
const numbers = [
  ...small,
  100,
  255,
  1000,
  1234567,
  2147483648,
  9007199254740991,
  0.5,
  1.5,
  2.5,
  -0.5,
  0.1,
  0.3,
  1.005,
  1.955,
  1234.5678,
  -1234.565,
  1e-7,
  0.00012,
  1e25,
  123456789012345.6,
];
const arrays = [
  [],
  [1, 2, 3],
  [0],
  ['a', 'b', 'a', ''],
  ['1', 1, '01', true, null, 1.5, '0'],
  { a: 1, b: 'two', c: null },
  { b: 'two', a: 1, c: null },
  { size: 'XL', first: 'Ada', length: 0 },
  { 3: 'x', 7: 'é', name: '<y>' },
  [{ id: 1, name: 'Ada' }, { id: 5, name: "O'Neil" }, { name: 'none' }],
  [[1, 2], [], ['x']],
];
const patterns =
  String.raw`/o/ /[a-c]+/i /\s+/ /^\s+|\s+$/ /(\w+),(\w*)/ #<[^>]*># /./ /./u /\w+/u /\W/ /^/m /$/ /$/m /\d{2,}/ /(a)|(b)/ /l*/ /.+?o/s /\bh/i |@([a-z_]+)| ~([[:alpha:]]+://[^[:space:]]+)~ /(?<=a)b|c(?!,)/ /(o|l)+/ /(\w(,)?)+/ /[^\x20-\x7e]/ /\p{Lu}/u /é/ /,/ //u /(.)\1/ /e.*o/U {\.$}D /[]\-,]/`.split(
    ' ',
  );

export const values = {
  word: words,
  text: texts,
  small,
  number: [...numbers, '1e3', '12', '1.50', '-0'],
  bool: [true, false],
  true: [true],
  array: arrays,
  key: ['a', 'name', 'id', 'size', 'first', 'length', 0, 1, '1', 3, -1, 'none'],
  list: ['a..c', ' ', ',a', '0', '/', 'é', '\n '],
  search: [...words, ['a', 'b'], ['o', 'l', ''], { a: 'b', b: 'c', ab: 'X' }],
  side: [0, 1, 2],
  bound: [...small, 'a', 'e', '4', 2.5],
  quotes: [0, 2, 3, 11, 51],
  encoding: ['UTF-8', 'utf-8'],
  json: [0, 15, 16, 64, 128, 256, 448],
  tags: ['<b>', '<i><br>', ['b']],
  pattern: patterns,
  replacement: ['', '-', '[$0]', '<$1|\\2>', '${1}0', '\\\\$1', '\\$1', 'é'],
  split: [0, 1],
  filter: [258],
  format: [
    '%s',
    '%d items',
    '%05d|%-5s|',
    "%'*8s",
    '%.2f',
    '%8.3f|%+d',
    '%2$s %1$s',
    '%x %X %o %b',
    '%e',
    '%.0f%%',
    '%5.1s|%c',
    '%-05d|%05s',
    '%u',
    '%+08.1f',
    '%-07.2f|',
    '%.1E',
    '%y',
  ],
  date: ['Y-m-d H:i:s', 'D, jS M y', 'l F N w z t L', 'W o', 'g:i a G h A', 'c', 'r', 'U e O P p Z', '\\Y\\e\\s n u v'],
  time: [
    0,
    -1,
    86399,
    951782400,
    1609459199,
    1616893200,
    1635640200,
    1635643800,
    1735516800,
    4102444800,
    -2000000000,
    '1700000000',
  ],
  year: [0, 69, 70, 100, 1999, 2024],
  moment: [
    ...[
      '',
      '2024-02-29',
      '2023-02-31 10:00',
      '2021-03-28 02:30:00',
      '2021-10-31 02:30:00',
      '0000-00-00 00:00:00',
      '2020-05-06T07:08:09Z',
    ],
    ...[
      '2020-05-06T07:08:09.123+02:00',
      'Wed, 06 May 2020 07:08:09 -0500',
      '6 May 2020',
      'September 10, 2000',
      '12/25/2020',
      '25.12.2020',
    ],
    ...[
      'now',
      'today',
      'tomorrow',
      'yesterday 14:00',
      '+2 week',
      '-1 month',
      '+1 day +3 hours',
      '3 days ago',
      'next year',
      '+90 minutes',
    ],
    ...[
      '2024-01-31 +1 month',
      '2024-01-31 10:00 -1 day',
      '2024-01-31 10:00:00 +1 hour',
      '@86400',
      '10:30',
      'last monday',
      'nonsense',
    ],
  ],
  any: [...words, ...numbers, ...arrays, null, null, true, false, true, false],
};

/** The kinds of each function's arguments. The last kind repeats. */
const argumentKinds = {
  'strlen strtolower strtoupper ucfirst lcfirst strrev addslashes stripslashes ord dirname': 'text',
  'urlencode rawurlencode urldecode rawurldecode base64_encode base64_decode md5 sha1 crc32 bin2hex': 'text',
  'trim ltrim rtrim ucwords': 'text list',
  'mb_strlen mb_strtolower mb_strtoupper': 'text encoding',
  'str_contains str_starts_with str_ends_with substr_count strcmp strcasecmp basename': 'text word',
  'strpos stripos strrpos mb_strpos': 'text word small encoding',
  'substr mb_substr str_repeat': 'text small small encoding',
  'strstr stristr': 'text word bool',
  'htmlspecialchars htmlentities htmlspecialchars_decode': 'text quotes encoding bool',
  'str_replace str_ireplace': 'search search text',
  'abs ceil floor sqrt chr dechex long2ip intdiv fmod min max': 'number',
  'round pow number_format': 'number small word',
  'intval floatval doubleval strval boolval is_array is_string is_int is_integer is_float': 'any',
  'is_bool is_null is_numeric is_scalar is_object': 'any',
  'count sizeof array_keys array_values array_sum array_unique array_filter array_flip': 'array',
  'array_key_first array_key_last array_merge array_diff array_intersect': 'array',
  'in_array array_search': 'any array bool',
  'array_key_exists key_exists': 'key array',
  'implode join': 'word array',
  'var_export print_r': 'any true',
  'date gmdate': 'date time',
  nl2br: 'text bool',
  strip_tags: 'text tags',
  strtr: 'text search word',
  str_pad: 'text small word side',
  wordwrap: 'text small word bool',
  explode: 'word text small',
  sprintf: 'format any',
  vsprintf: 'format array',
  preg_match: 'pattern text',
  preg_replace: 'pattern replacement text small',
  preg_split: 'pattern text small split',
  json_encode: 'any json',
  filter_var: 'any filter',
  array_reverse: 'array bool',
  array_slice: 'array small small bool',
  array_chunk: 'array small bool',
  array_column: 'array key',
  range: 'bound bound small',
  strtotime: 'moment time',
  mktime: 'small small small small small year',
};

export const kindsByFunction = new Map(
  Object.entries(argumentKinds).flatMap(([names, kinds]) => names.split(' ').map((name) => [name, kinds.split(' ')])),
);

/** Their last argument is always given, and never null, as the result would otherwise depend on the clock. */
export const readsClock = new Set(['date', 'gmdate', 'strtotime', 'mktime']);
/** A wrong value of these kinds could ask for gigabytes, or for the time of day. */
export const strictKinds = new Set(['small', 'bound', 'time', 'year', 'true', 'encoding', 'pattern']);

/** The kinds of the arguments for one call. */
export function kindsOfCall(random, name, { min, max }) {
  const kinds = kindsByFunction.get(name);
  const count = readsClock.has(name) ? max : random.between(min, Math.min(max, min + 4));
  return Array.from({ length: count }, (_, at) => kinds[at] ?? kinds.at(-1));
}

/** A value as PHP source. */
export function phpLiteral(value) {
  if (typeof value === 'string') return `'${value.replace(/['\\]/g, '\\$&')}'`;
  if (typeof value !== 'object' || value === null) return String(value);
  if (Array.isArray(value)) return `array(${value.map(phpLiteral).join(', ')})`;
  return `[${Object.entries(value)
    .map(([key, item]) => `${phpLiteral(key)} => ${phpLiteral(item)}`)
    .join(', ')}]`;
}
