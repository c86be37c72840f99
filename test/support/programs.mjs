// Programs in versions that the machine does not have, from conda-forge.
import { chmodSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { run } from './command.mjs';
import { folderOutside } from './files.mjs';

const installed = new Map();

function install(name, version) {
  const { KEEP_INSTALLS, TEST_WORKER } = process.env;
  const folder = KEEP_INSTALLS ?? folderOutside('programs');
  const prefix = join(folder, `${name}-${version}-${TEST_WORKER}`);
  if (existsSync(join(prefix, 'bin'))) return prefix;
  try {
    run('micromamba', [
      'create',
      '-qy',
      '-p',
      prefix,
      '--override-channels',
      '-c',
      'conda-forge',
      `${name}=${version}`,
    ]);
  } catch (cause) {
    if (cause.code !== 'ENOENT') throw cause;
    throw new Error(`This test installs ${name} ${version} with micromamba. Put micromamba on the PATH.`, { cause });
  }
  // A server may run as another user.
  chmodSync(folder, 0o755);
  return prefix;
}

/** The folder with the commands of a package. */
export function commandsOf(name, version) {
  const key = `${name}=${version}`;
  if (!installed.has(key)) installed.set(key, join(install(name, version), 'bin'));
  return installed.get(key);
}
