// The one list of names that mark a secret. The log, the config and the development pages all go by it.
const anywhere = 'pass(?!ive)|pwd|secret|salt|token|credential|private|authorization';
const atEnd = 'cookies?|sess(?:ion[-_]?)?id';
/** "key" counts as a word of its own or after one of these, so that "monkey" is no secret. */
const beforeKey = String.raw`api|access|auth|app|(?:enc|sign|crypt)\w{0,10}|hmac|jwt|master|licen[cs]e|(?<![a-z\d])`;

const word = String.raw`${anywhere}|(?:${atEnd}|(?:${beforeKey})keys?)(?![\w-])`;
const secretName = new RegExp(word, 'i');

/** Whether the value of a field, header, parameter or config key with this name must be hidden. */
export const isSecretName = (name: string): boolean => secretName.test(name);

/** The source of a pattern for a whole secret name within text. It starts only where a word does, to stay linear. */
export const secretNamePattern = String.raw`(?<![\w-])(?=[\w-]*?(?:${word}))[\w-]+`;

/** The source of a quick pattern that matches at least every text with a secret name in it. */
export const secretHintPattern = `${anywhere}|${atEnd}|key`;
