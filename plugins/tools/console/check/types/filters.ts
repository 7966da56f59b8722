import {
  boolean,
  isUnknown,
  itemsOf,
  listOf,
  nil,
  number,
  objectOf,
  type Shape,
  text,
  union,
  unknown,
} from './shapes.js';

const words = (list: string): ReadonlySet<string> => new Set(list.split(/\s+/));

/** These make text of their input, so an object would show as `[object Object]`. */
export const textFilters =
  words(`append prepend capitalize upcase downcase strip lstrip rstrip strip_html strip_newlines
  truncate truncatewords replace replace_first replace_last remove remove_first remove_last escape escape_once xml_escape
  newline_to_br url_encode url_decode cgi_escape uri_escape slugify normalize_whitespace join array_to_sentence_string`);
/** The first argument of these names a property of the items. */
export const propertyFilters = words('map where reject sort sort_natural group_by find find_index has sum');
/** These have an expression in a string, which is not read. */
const sameListFilters = words('where reject where_exp reject_exp sort sort_natural reverse uniq compact pop shift');
const numberFilters =
  words(`size plus minus times divided_by modulo abs ceil floor round at_least at_most sum to_integer
  find_index number_of_words`);

const firstOf = (input: Shape): Shape => (input.every(({ kind }) => kind === 'list') ? itemsOf(input) : unknown);

/** A filter's result. `property` is the shape of the property that it names. One that is not known gives `unknown`. */
export function filterResult(name: string, [input = nil, argument = nil]: readonly Shape[], property: Shape): Shape {
  if (textFilters.has(name) || name === 'json' || name === 'date') return text;
  if (numberFilters.has(name)) return number;
  if (sameListFilters.has(name)) return listOf(itemsOf(input));
  switch (name) {
    case 'raw':
      return input;
    // PHP also loops over an object's values, and those are left unknown.
    case 'php:loop':
      return input.every(({ kind }) => kind === 'list') ? input : unknown;
    case 'default':
      return union(input, argument);
    case 'split':
      return listOf(text);
    case 'first':
    case 'last': {
      const [only] = input;
      return input.length === 1 && only?.kind === 'list' && only.pair
        ? only.pair[name === 'first' ? 0 : 1]
        : firstOf(input);
    }
    case 'find':
    case 'find_exp':
      return itemsOf(input);
    case 'has':
      return boolean;
    case 'slice':
      return isUnknown(input) || input.some(({ kind }) => kind === 'object') ? unknown : input;
    case 'map':
      return listOf(property);
    case 'concat':
      return listOf(union(itemsOf(input), itemsOf(argument)));
    case 'push':
    case 'unshift':
      return listOf(union(itemsOf(input), argument));
    case 'group_by':
    case 'group_by_exp':
      return listOf(objectOf({ name: property, items: listOf(itemsOf(input)) }));
    default:
      return unknown;
  }
}
