import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { coded } from '../support/app.js';
import { runLifecycle } from './drivers/lifecycle.js';
import { readCases } from './runner.js';

const loopsAt =
  (step) =>
  ({ seen, sent, escaped }) => {
    coded('DISPATCH_LOOP', '100 passes', `${step} → ${step}`)(escaped);
    assert.deepEqual([seen.outcome, sent.status], ['threw', 500]);
  };

const answers =
  (body, more = {}) =>
  ({ seen, sent }) => {
    assert.deepEqual([sent.status, sent.body], [200, body]);
    for (const [key, value] of Object.entries(more)) assert.deepEqual(seen[key], value);
  };

const sensible = {
  'quirk-action-forwards-to-itself': loopsAt('default/pump/fill'),
  'quirk-guard-forwards-on-every-pass': loopsAt('default/kiosk/login'),
  'quirk-pre-dispatch-throws-without-handler': loopsAt('default/pump/fill'),
  'quirk-failed-action-wrote': answers('[error/error]', { exceptions: ['dry'] }),
  'quirk-guard-sees-raw-spelling': answers('[kiosk/login]'),
  'quirk-upper-case-module': answers('[depot/tank/gauge]'),
  'quirk-query-picks-fallback-action': answers('[index/index]'),
  'quirk-query-poses-as-error': answers('[error/error]', { error: null }),
  'quirk-put-body-overwrites-action-param': answers('(action=fill)[pump/fill]'),
  'quirk-init-forwards-to-other-controller': answers('[kiosk/login]', { exceptions: undefined }),
  'quirk-layout-twice-around-error': answers('<page>[error/error]</page>'),
};

const { cases } = readCases(fileURLToPath(new URL('./cases', import.meta.url)), 'lifecycle');
for (const testCase of cases.filter(({ quirk }) => quirk)) {
  test(testCase.quirk, async () => sensible[testCase.id](await runLifecycle(testCase)));
}
