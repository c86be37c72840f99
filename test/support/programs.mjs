// Programs in versions that the machine does not have, from conda-forge.
import { join } from 'node:path';
import { run } from './command.mjs';
import { sharedFolder } from './reuse/shared.mjs';

/** The folder with the commands of a package. */
export function commandsOf(name, version) {
  function install(prefix) {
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
  }
  return join(sharedFolder(`${name}-${version}`, install, { canBeKept: true }), 'bin');
}
