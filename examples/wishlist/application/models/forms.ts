import { defineForm } from 'forecourt';
import * as z from 'zod';

/** Databases refuse a NUL, and nobody types one. */
const text = (message: string) => z.string(message).overwrite((it) => it.replaceAll('\0', '').trim());

export const wishFields = z.object({
  title: text('Say what you wish for.').min(1, 'Say what you wish for.').max(80, 'Say it in 80 characters or fewer.'),
  note: text('Give the details as text.').max(2000, 'Keep the details to 2,000 characters.').default(''),
});

const picture = z
  .file('Choose a file.')
  .max(5_000_000, 'Choose a picture of 5 MB or less.')
  .mime(['image/png', 'image/jpeg', 'image/gif', 'image/webp'], 'Choose a PNG, JPEG, GIF or WebP picture.');

export const wishForm = defineForm(wishFields.extend({ picture: picture.optional() }), {
  fields: {
    title: { label: 'What do you wish for?', hint: 'Up to 80 characters.', attributes: { maxlength: 80 } },
    note: { label: 'Details (optional)', as: 'textarea', hint: 'A size, a colour, or where to find it.' },
    picture: { label: 'Picture (optional)', hint: 'PNG, JPEG, GIF or WebP, up to 5 MB.' },
  },
});

const name = (message: string) => z.string(message).trim().toLowerCase();
const attributes = { required: true, autocomplete: 'username', autocapitalize: 'none' };
const nameRule = 'Use 2 to 30 letters (a to z) or digits.';
const passwordRule = 'Use 10 to 200 characters.';
const password = z.string(passwordRule).min(10, passwordRule).max(200, passwordRule);
const newPassword = {
  as: 'password',
  hint: 'At least 10 characters.',
  attributes: { autocomplete: 'new-password' },
} as const;

export const signUpForm = defineForm(
  z.object({
    name: name(nameRule).regex(/^[a-zA-Z\d]{2,30}$/, nameRule),
    password,
    email: z.email('Give a valid address.').max(255).optional(),
  }),
  {
    fields: {
      name: { hint: 'Letters and digits. It becomes the address of your list.', attributes },
      password: newPassword,
      email: { label: 'E-mail (optional)', hint: 'Only for a link if you are locked out.' },
    },
  },
);

export const loginForm = defineForm(
  z.object({ name: name('Give your name.'), password: z.string('Give your password.'), remember: z.boolean() }),
  {
    fields: {
      name: { attributes },
      password: { as: 'password', attributes: { autocomplete: 'current-password' } },
      remember: { label: 'Remember me' },
    },
  },
);

export const forgotForm = defineForm(z.object({ name: name(nameRule).regex(/^[a-zA-Z\d]{2,30}$/, nameRule) }), {
  fields: { name: { attributes } },
});

export const resetForm = defineForm(z.object({ password }), { fields: { password: newPassword } });
