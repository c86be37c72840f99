import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import type * as Ast from 'typescript-7/ast';
import type * as Fs from 'typescript-7/fs';
import type * as Sync from 'typescript-7/sync';
import { SHARED_SYNTAX } from '../../model/compiler.js';
import { withReadablePipes } from './bun-pipes.js';

/** TypeScript 7: its modules, and the compiler's process, which they talk to through a pipe. */
export interface Native {
  readonly version: string;
  /** The package's folder. */
  readonly folder: string;
  readonly ast: typeof Ast;
  readonly sync: typeof Sync;
  readonly fs: typeof Fs;
  readonly api: Sync.API;
}

/** The names without which a version is not the one that this folder was written for. */
const NEEDED = {
  ast: [
    ...SHARED_SYNTAX,
    ...(['isStringLiteralLikeNode', 'isClassLikeDeclaration', 'isParameterDeclaration', 'createScanner'] as const),
  ] satisfies (keyof typeof Ast)[],
  sync: ['API', 'all', 'formatDiagnostics', 'sortAndDeduplicateDiagnostics'] satisfies (keyof typeof Sync)[],
  fs: ['createFileSystemLayer'] satisfies (keyof typeof Fs)[],
};

/** Starts it, or throws what is wrong with it. */
export function startNative(manifest: string, version: string): Native {
  const [major, minor] = version.split('.').map(Number);
  if (major !== 7 || minor < 1) throw new Error('it needs a 7 from 7.1 on');
  const from = createRequire(manifest);
  const { name } = from(manifest) as { name: string };
  const load = <Module>(path: keyof typeof NEEDED): Module => {
    const loaded = from(`${name}/${path}`) as Record<string, unknown>;
    const missing = NEEDED[path].find((needed) => loaded[needed] === undefined);
    if (missing) throw new Error(`its API has no ${missing}`);
    return loaded as Module;
  };
  const [ast, sync, fs] = [load<typeof Ast>('ast'), load<typeof Sync>('sync'), load<typeof Fs>('fs')];
  const api = withReadablePipes(() => new sync.API({ cwd: process.cwd() }));
  return { version, folder: dirname(manifest), ast, sync, fs, api };
}
