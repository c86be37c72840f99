import { serve } from '../language-service/lsp/server.js';
import { createConnection } from '../vendor/languageserver.js';

/** Serves an editor on standard input and output, until it says to stop. */
export function lsp(): undefined {
  // Anything else on standard output would break the protocol.
  console.log = console.info = console.error;
  serve(createConnection(process.stdin, process.stdout));
}
