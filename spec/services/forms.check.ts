// Needs Chromium: on the PATH, or named by CHROMIUM. With SCREENSHOTS naming a folder, it saves the form there.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { test } from 'node:test';
import axe from 'axe-core';
import { defineForm } from 'forecourt';
import { chromium } from 'playwright-core';
import * as z from 'zod';
import { pageFiles } from '../../plugins/tools/console/scaffold/page-files.js';
import { boot, controller, serve } from '../support/app.js';

const layout = `<!DOCTYPE html><html lang="en"><meta charset="utf-8"><title>Boat</title>
<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="stylesheet" href="/index/style">
<main><h1>Boat</h1>{% form form, submit: 'Save' %}</main></html>`;

async function open(t, definition, values?) {
  const forms = [];
  const index = controller({
    async indexAction() {
      forms.push(await this.helpers.form(definition, { values }));
      return { form: forms.at(-1) };
    },
    styleAction() {
      this.response.setHeader('Content-Type', 'text/css; charset=utf-8');
      this.response.body = pageFiles['public/css/site.css'];
    },
  });
  const origin = await serve(t, await boot(t, { controllers: { index }, views: { 'index/index': layout } }));
  const executablePath = process.env.CHROMIUM ?? execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim();
  const browser = await chromium.launch({ executablePath });
  t.after(() => browser.close());
  const page = await browser.newPage();
  await page.goto(origin);
  const save = () => Promise.all([page.waitForEvent('load'), page.click('button')]);
  return { page, forms, save };
}

const everyKind = defineForm(
  z.object({
    id: z.int(),
    name: z
      .string()
      .trim()
      .min(1)
      .max(80)
      .refine((it) => it !== 'Taken', 'That name is taken'),
    email: z.email().nullable(),
    website: z.url().optional(),
    password: z.string().optional(),
    length: z.number().nullable(),
    price: z
      .string()
      .regex(/^\d+(\.\d\d)?$/)
      .nullable(),
    launched: z.iso.date().nullable(),
    lastSeen: z.date().nullable(),
    rig: z.enum(['ketch', 'sloop']).nullable(),
    hull: z.enum(['wood', 'steel']),
    gear: z.array(z.enum(['radio', 'radar'])).min(1, 'Choose some gear'),
    seas: z.array(z.enum(['baltic', 'north'])),
    sunk: z.boolean(),
    notes: z.string().max(3).nullable(),
    photos: z.array(z.file()),
    homePort: z.object({ city: z.string().min(1) }).optional(),
    crew: z.array(z.object({ name: z.string().min(1), captain: z.boolean() })),
  }),
  {
    fields: {
      id: { as: 'hidden' },
      price: { as: 'decimal' },
      hull: { as: 'radio' },
      seas: { as: 'select' },
      notes: { as: 'textarea', hint: 'Seen by the crew only' },
    },
  },
);

test('a form with every kind of field fails, passes axe, and is then saved', async (t) => {
  const row = { id: 7, price: '12.50', launched: '1999-12-31', lastSeen: new Date('2024-05-06T07:08:09.123Z') };
  const { page, forms, save } = await open(t, everyKind, row);
  await page.fill('#form-name', 'Taken');
  await page.fill('#form-length', '9.75');
  await page.fill('#form-notes', '\nab');
  await page.getByLabel('Wood').check();
  await save();
  await page.waitForSelector('.error-summary:focus');
  await page.evaluate(axe.source);
  for (const colorScheme of ['light', 'dark']) {
    for (const width of [1000, 360]) {
      await page.emulateMedia({ colorScheme });
      await page.setViewportSize({ width, height: 800 });
      const { violations } = await page.evaluate(() =>
        globalThis.axe.run({ rules: { 'target-size': { enabled: true } } }),
      );
      assert.deepEqual(
        violations.map(({ id, nodes }) => `${id}: ${nodes[0].failureSummary} ${nodes[0].html}`),
        [],
      );
      assert.ok(await page.evaluate('document.documentElement.scrollWidth <= innerWidth'));
      const folder = process.env.SCREENSHOTS;
      if (folder) await page.screenshot({ path: join(folder, `form-${colorScheme}-${width}.png`), fullPage: true });
    }
  }
  await page.click('.error-summary a');
  await page.fill('#form-name:focus', 'Tern');
  await page.getByLabel('Radar').check();
  await page.fill('#form-crew-0-name', 'Bo');
  await page.setInputFiles('#form-photos', { name: 'a.png', mimeType: 'image/png', buffer: Buffer.from('PNG') });
  await save();
  const { photos, ...data } = forms.at(-1).data;
  assert.deepEqual(
    photos.map(({ name }) => name),
    ['a.png'],
  );
  assert.deepEqual(data, {
    ...row,
    name: 'Tern',
    email: null,
    length: 9.75,
    rig: null,
    hull: 'wood',
    gear: ['radar'],
    seas: [],
    sunk: false,
    notes: '\nab',
    crew: [{ name: 'Bo', captain: false }],
  });
});

test("the browser's constraints accept what the server accepts, and refuse plain mistakes", async (t) => {
  const cases = {
    caseless: [z.string().regex(/^abc$/i), 'ABC'],
    unanchored: [z.string().regex(/\d/), 'a1b', 'ab'],
    alternatives: [z.string().regex(/^a|b$/).max(3), 'axx', 'axxx'],
    emoji: [z.string().max(2), '😀😀', 'abc'],
    trimmed: [z.string().trim().max(2), ' ab ', 'abc'],
    lowered: [
      z
        .string()
        .toLowerCase()
        .regex(/^[a-z]+$/),
      'AB',
    ],
    caught: [z.int().max(3).catch(0), '9.5'],
    empty: [z.string(), ''],
    fraction: [z.number().gt(0.1), '0.15', '0'],
    whole: [z.int().min(0.5), '2', '2.5'],
    either: [z.email().or(z.literal('')), ''],
    mixed: [z.int().or(z.literal('all')), 'all'],
    wide: [z.email({ pattern: z.regexes.unicodeEmail }), 'zoë@example.com', ''],
  };
  const shape = Object.fromEntries(Object.entries(cases).map(([name, [schema]]) => [name, schema]));
  const { page, forms, save } = await open(t, defineForm(z.object(shape)));
  for (const [name, [, good, bad]] of Object.entries(cases)) {
    for (const text of bad === undefined ? [good] : [bad, good]) {
      await page.fill(`#form-${name}`, text);
      assert.equal(await page.$eval(`#form-${name}`, (it) => it.validity.valid), text === good, `${name}: ${text}`);
    }
  }
  await save();
  assert.deepEqual([forms.at(-1).errors, forms.at(-1).valid], [{}, true]);
});
