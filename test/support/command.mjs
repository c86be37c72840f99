import { spawnSync } from 'node:child_process';

/** The environment of a user's shell: without what `npm test` adds, which would point npm back at the checkout. */
export const cleanEnvironment = () => ({
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(npm_(package|lifecycle)_|npm_config_local_prefix$)/.test(name)),
  ),
  NO_COLOR: '1',
});

/** Runs a program to its end. Gives `{ status, stdout, stderr, output }`, where `output` is both streams. */
export function attempt(program, args, { env, ...options } = {}) {
  const { error, status, stdout, stderr } = spawnSync(program, args, {
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
    timeout: 600_000,
    env: { ...cleanEnvironment(), ...env },
    ...options,
  });
  if (error) throw error;
  return { status, stdout, stderr, output: stdout + stderr };
}

/** As `attempt`, but a non-zero exit throws with the output. Gives the standard output. */
export function run(program, args, options) {
  const { status, stdout, output } = attempt(program, args, options);
  if (status !== 0) throw new Error(`${[program, ...args].join(' ')} exited with ${status}:\n${output}`);
  return stdout;
}
