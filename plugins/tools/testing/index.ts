export { createTestApp, type TestApp } from './app.js';
export { type ClientOptions, createTestClient, type RequestOptions, type TestClient } from './client.js';
export { createPluginHarness, type ExchangeOptions, type HarnessOptions, type PluginHarness } from './harness.js';
export type { LogLine } from './recorder.js';
export type { TestResult } from './result.js';
