import { createRequire } from 'node:module';

/** The built catalogue, which the package does not export. */
export const { catalogue } = createRequire(import.meta.url)('../../dist/transformer/diagnostics/catalogue.js');

export const isOurs = ({ code }) => code > 990000;
