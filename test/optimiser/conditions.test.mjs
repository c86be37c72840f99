import { passTest } from './pass.mjs';

const hasNoCase = (text) => !/case when \(t is null\)/.test(text);

passTest('conditions', [
  ["this.t?.startsWith('a') ?? false", hasNoCase],
  ["!!this.t?.startsWith('a')", hasNoCase],
  ["this.t?.startsWith('a') ?? true", (text) => !hasNoCase(text)],
]).run();
