type Entry = string | readonly [name: string, options?: unknown];

export interface JestConfig {
  readonly preset?: string;
  readonly transform?: Readonly<Record<string, Entry>>;
  readonly projects?: readonly unknown[];
}

const OURS = 'drizzle-hybrid/jest';

/** What a config without a transform for TypeScript gets from its preset, or from Jest. */
const inherited = (preset = ''): Entry =>
  !preset.startsWith('ts-jest') ? 'babel-jest' : preset.includes('esm') ? ['ts-jest', { useESM: true }] : 'ts-jest';

/** A Jest config whose TypeScript goes through our transformer, and from there to the one that it had. */
export function withTransformer(config: JestConfig): JestConfig {
  const entries = Object.entries(config.transform ?? {});
  const isForTypeScript = ([pattern]: [string, Entry]): boolean => new RegExp(pattern).test('/src/model.ts');
  if (!entries.some(isForTypeScript)) entries.unshift(['\\.[cm]?tsx?$', inherited(config.preset)]);
  const wrapped = entries.map((entry) =>
    isForTypeScript(entry) && [entry[1]].flat()[0] !== OURS ? [entry[0], [OURS, { next: entry[1] }]] : entry,
  );
  const projects = config.projects?.map((one) => (typeof one === 'object' ? withTransformer(one as JestConfig) : one));
  return {
    ...config,
    ...(projects ? { projects } : { transform: Object.fromEntries(wrapped) as JestConfig['transform'] }),
  };
}
