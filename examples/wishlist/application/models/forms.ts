import * as z from 'zod';

/** Databases refuse a NUL, and nobody types one. */
const text = (message: string) => z.string(message).overwrite((it) => it.replaceAll('\0', '').trim());

export const wishFields = z.object({
  title: text('Say what you wish for.').min(1, 'Say what you wish for.').max(80, 'Say it in 80 characters or fewer.'),
  note: text('Give the details as text.').max(2000, 'Keep the details to 2,000 characters.').default(''),
});

export const wishForm = wishFields.extend({
  picture: z
    .file('Choose a file.')
    .max(5_000_000, 'Choose a picture of 5 MB or less.')
    .mime(['image/png', 'image/jpeg', 'image/gif', 'image/webp'], 'Choose a PNG, JPEG, GIF or WebP picture.')
    .optional(),
});

const nameRule = 'Use 2 to 30 letters (a to z) or digits.';
const passwordRule = 'Use 10 to 200 characters.';

export const signUpForm = z.object({
  name: z
    .string(nameRule)
    .trim()
    .toLowerCase()
    .regex(/^[a-z\d]{2,30}$/, nameRule),
  password: z.string(passwordRule).min(10, passwordRule).max(200, passwordRule),
});
