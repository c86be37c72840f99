// Preloaded into every Node process of a test run. Most of them load TypeScript and end within seconds, and Node 20
// would spend a third of its CPU time optimising code that is about to be thrown away. Later versions lack the flag.
/* eslint-disable @typescript-eslint/no-require-imports -- NODE_OPTIONS loads it with --require. */
if (process.versions.node.startsWith('20.') && !process.versions.bun && require('node:worker_threads').isMainThread)
  require('node:v8').setFlagsFromString('--interrupt-budget=3000000');
