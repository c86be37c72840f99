/**
 * `drizzle-hybrid/compiled`: what builders call besides `Kit`. The transformer adds the import, so an application carries
 * only those that its models use. Each is part of the compiled format, and is not for use by hand.
 */
export * from './helpers/columns.js';
export * from './helpers/inputs.js';
export * from './helpers/set-lists.js';
