// Needs php on the PATH.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { project } from '../support/app.js';
import { forecourtIn } from '../support/command.js';
import { startPhp } from '../support/php-server.js';

const php = String.raw`<?php
header('Content-Type: text/html; charset=ISO-8859-1');
if ($_SERVER['REQUEST_URI'] === '/index/old') exit(header("Location: http://{$_SERVER['HTTP_HOST']}/", true, 302));
?>
<!DOCTYPE html>
<h1><?= "Caf\xe9" ?> <?= htmlentities('& crème') ?></h1>
<p id=clock>It is <?= gmdate('H:i:s') ?></p>
<form><input type='hidden' name='token' value='<?= bin2hex(random_bytes(16)) ?>'></form>
<a href="/index/old">Old</a> <a href="/contact">Contact</a> <img src="/logo.svg">
`;

const liquid = `<!DOCTYPE html><h1>{{ title }}</h1><p id="clock">It is {{ time }}</p>
<form><input name="token" type="hidden" value="a1"></form>
<a href="/index/old">Old</a>
<a href="/contact">Contact</a> <img src="{{ 'logo.svg' | asset_url }}">`;

const controller = `import { Controller } from 'forecourt';
export default class extends Controller {
  indexAction() {
    return { title: 'Café & crème', time: new Date().toISOString().slice(11, 19) };
  }
  oldAction() {
    this.redirect('/');
  }
}`;

test('a crawl finds a ported Latin-1 page with a clock and a token equal, until its template changes', async (t) => {
  const application = project(t, {
    'public/index.php': php,
    'public/logo.svg': '<svg/>',
    'application/configs/application.ini': '',
    'application/controllers/IndexController.js': controller,
    'application/views/scripts/index/index.liquid': liquid,
  });
  const { url } = await startPhp(t, join(application, '../public'));
  const config = `[production]\nresources.legacy.url = "${url}"\nresources.staticFiles.root = APPLICATION_PATH "/../public"\n`;
  writeFileSync(join(application, 'configs/application.ini'), config);
  const compare = () => forecourtIn(dirname(application))('legacy', 'compare', '--crawl');

  const equal = await compare();
  assert.match(equal.out, /^2 equal, 1 not ported\./m);
  assert.match(equal.out, /ignored body > img {2}\(src: asset_url's hash\)/);
  assert.equal(equal.code, 0);

  const script = join(application, 'views/scripts/index/index.liquid');
  writeFileSync(script, readFileSync(script, 'utf8').replace('It is', 'It was'));
  const changed = await compare();
  assert.match(changed.out, /#clock\n +- PHP +It is [\d:]+\n +\+ Forecourt +It was/);
  assert.equal(changed.code, 1);
});
