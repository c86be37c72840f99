/** Changes a tool's config, which may also be a promise of one, or a function that gives one. */
export function wrapConfig<Config>(config: unknown, change: (config: Config) => Config): unknown {
  if (typeof config === 'function') return (...args: unknown[]) => wrapConfig(config(...args), change);
  return config instanceof Promise
    ? config.then((value) => wrapConfig(value, change))
    : change((config ?? {}) as Config);
}
