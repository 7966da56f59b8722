// Needs the npm registry, PostgreSQL, MariaDB, and Chromium: on the PATH, or named by CHROMIUM.
import assert from 'node:assert/strict';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { boot } from '../support/app.js';
import { startMariaDb, startPostgres } from '../support/databases.js';
import { faultsOf, installPacked, run, serve, useDatabase } from '../support/packed-project.js';
import { createOldTables } from '../support/scaffold-tables.js';

/** Adds, fails to add, edits, pages through and deletes boats. The pages' looks are checked if `audits` is set. */
async function browse(page, origin, audits) {
  const faults = [];
  page.on('console', (message) => /Content Security Policy/.test(message.text()) && faults.push(message.text()));
  const press = (name) => page.getByRole('button', { name }).click();
  const follow = (name) => page.getByRole('link', { name, exact: true }).click();
  const see = async (text, name?) => {
    await page.locator('main').getByText(text).first().waitFor();
    if (name && audits) faults.push(...(await faultsOf(page, name)));
  };
  const details = () => page.locator('dd').allTextContents();

  await page.goto(`${origin}/boats`);
  await see('There are no boats yet', 'empty');
  await follow('Add boat');
  await see('Launched', 'add');
  await page.getByLabel('Length').fill('14');
  await page.locator('form').evaluate((form) => (form.noValidate = true));
  await press('Add boat');
  await see('Please correct', 'invalid');
  assert.equal(await page.getByLabel('Length').inputValue(), '14');

  const typed = {
    Name: 'Kon-Tiki <1>',
    Launched: '1947-04-28',
    Notes: 'Balsa\nlogs',
    Price: '12.50',
    'Seen at': '2020-05-17T09:30',
  };
  for (const [label, text] of Object.entries(typed)) await page.getByLabel(label).fill(text);
  await page.getByLabel('Sunk').check();
  await press('Add boat');
  await see('The boat was added', 'show');
  const rest = ['1947-04-28', 'Balsa\nlogs', '12.50', '2020-05-17 09:30'];
  assert.deepEqual(await details(), ['Kon-Tiki <1>', '14', 'Yes', ...rest]);

  await follow('Edit');
  await see('Edit boat', 'edit');
  await page.getByLabel('Length').clear();
  await page.getByLabel('Sunk').uncheck();
  await press('Save');
  await see('The boat was saved');
  assert.deepEqual(await details(), ['Kon-Tiki <1>', '', 'No', ...rest]);

  for (let count = 10; count < 54; count++) {
    const data = { name: `Sea Swallow ${count}`, length: count, sunk: count % 7 === 0, launched: '2001-02-03' };
    assert.equal((await page.request.post(`${origin}/boats/add?format=json`, { data })).status(), 201);
  }
  await follow('All boats');
  await follow('Name');
  await page.locator('[aria-sort=ascending]').getByRole('link').click();
  await page.locator('[aria-sort=descending]').waitFor();
  await follow('Next');
  await see('Sea Swallow 33', 'list');
  await follow('Page 3');
  await follow('Kon-Tiki <1>');
  await follow('Delete');
  await see('cannot be undone', 'delete');
  await press('Delete boat');
  await see('The boat was deleted');
  assert.equal((await page.goto(`${origin}/boats/show/id/1`)).status(), 404);
  assert.deepEqual(faults, []);
}

test('from the packed package to working pages', async (t) => {
  const { top, bin, forecourt, browser } = await installPacked(t);

  for (const [name, start] of Object.entries({ SQLite: undefined, PostgreSQL: startPostgres, MariaDB: startMariaDb })) {
    await t.test(name, async (t) => {
      const site = join(top, name, 'harbour');
      mkdirSync(site, { recursive: true });
      await forecourt(site, 'new .');
      mkdirSync(join(site, 'data'), { recursive: true });
      const database = await start?.(t);
      if (database) useDatabase(site, database);
      const db = database ?? { adapter: 'pdo_sqlite', params: { dbname: join(site, 'data/site.sqlite') } };
      const app = await boot(t, { resources: { db } });
      await createOldTables(app.services.db, db.adapter);
      await app.close();

      const fields =
        'name:string length:integer? sunk:boolean launched:date notes:text? price:decimal? seen_at:datetime?';
      await forecourt(site, `generate scaffold boat ${fields}`);
      await forecourt(site, 'generate scaffold person --from-table tbl_crew');
      await forecourt(site, 'generate scaffold --from-table ports');
      await forecourt(site, 'db migrate');

      await t.test('the generated tests pass', async () => assert.match(await run(site, 'npm', 'test'), /pass 14\n/));
      await t.test('the types are sound', () => run(site, 'npm', 'run', 'typecheck'));
      await t.test('the check finds nothing', async () =>
        assert.match(await run(site, 'npm', 'run', 'check'), /no problems and no notes/),
      );
      await t.test('the pages work in a browser', async (t) => {
        const origin = await serve(t, site, bin);
        const page = await browser.newPage();
        t.after(() => page.close());
        page.setDefaultTimeout(15_000);
        await browse(page, origin, !database);

        await page.goto(`${origin}/people/add`);
        await page.getByLabel('Full name').fill('Thor');
        await page.getByRole('button').click();
        await page.getByText('The person was added').waitFor();
        const { people } = await (await page.request.get(`${origin}/people?format=json`)).json();
        const found = people.items.map((it) => [it.crew_no, it['Full Name'], it.order, it.active]);
        assert.deepEqual(found, [
          [1, 'Real row', 3, true],
          [2, 'Thor', 3, true],
        ]);
        for (const url of ['people/show/id/2147483648', 'ports/show?id=%00', 'ports/edit'])
          assert.equal((await page.goto(`${origin}/${url}`)).status(), 404, url);
      });
    });
  }
});
