// fixtures/editor/app/, open in one tsserver for each version of TypeScript. The test files share these.
import { suite } from 'uvu';
import { readFiles } from '../support/files.mjs';
import { pluginEntry } from '../support/packed.mjs';
import { once } from '../support/session.mjs';
import { project, saboteurEntry, tsconfig, versions } from './project.mjs';
import { startServer } from './tsserver.mjs';

export const sources = { ...readFiles('fixtures/editor/app'), 'scratch.ts': 'export {};\n' };

const servers = Object.keys(versions).map((version) => ({
  version,
  start: once(() => {
    const app = project(version, { ...sources, 'tsconfig.json': tsconfig({}, [saboteurEntry, pluginEntry]) });
    return { app, server: startServer(app) };
  }),
}));

/** Runs a suite on each version. Each test gets `{ server, app }`, with the sources as they are on disk. */
export function onEachVersion(title, define) {
  for (const { version, start } of servers) {
    const test = suite(`${title} on TypeScript ${version}`);
    define((name, run) =>
      test(name, async () => {
        const started = start();
        await started.server.open(sources);
        await run(started);
      }));
    test.run();
  }
}

/** A source with one piece replaced, which must be there. */
export function edited(path, from, to) {
  if (!sources[path].includes(from)) throw new Error(`${path} does not contain ${from}`);
  return { [path]: sources[path].replace(from, () => to) };
}
