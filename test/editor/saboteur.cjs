// A tsserver plugin that brings about what a test cannot arrange from outside: a fault, and a late cancellation.
/* eslint-disable @typescript-eslint/no-require-imports */
const { existsSync, renameSync, readFileSync } = require('node:fs');
const { join } = require('node:path');

const sabotaged = new WeakSet();

/** Makes the checker throw when drizzle-hybrid asks about the name `faultInChecker`. */
function sabotage(checker) {
  if (sabotaged.has(checker)) return;
  sabotaged.add(checker);
  const { getSymbolAtLocation } = checker;
  checker.getSymbolAtLocation = (node) => {
    const caller = node.text === 'faultInChecker' ? new Error().stack.split('\n')[2] : '';
    if (/drizzle-hybrid[\\/]dist/.test(caller)) throw new TypeError('a fault on purpose');
    return getSymbolAtLocation(node);
  };
}

/** If the test has left a file `cancel-late`, moves it to the path that it holds, which cancels the running request. */
function cancelLate(folder) {
  const order = join(folder, 'cancel-late');
  if (!existsSync(order)) return;
  renameSync(order, readFileSync(order, 'utf8'));
  // tsserver looks for a cancellation at most once in 20 ms.
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 30);
}

function create({ languageService, project }) {
  const after =
    (name) =>
    (...args) => {
      const answer = languageService[name](...args);
      cancelLate(project.getCurrentDirectory());
      return answer;
    };
  return {
    ...languageService,
    getSemanticDiagnostics: after('getSemanticDiagnostics'),
    getQuickInfoAtPosition: after('getQuickInfoAtPosition'),
    getProgram() {
      const program = languageService.getProgram();
      sabotage(program.getTypeChecker());
      return program;
    },
  };
}

module.exports = Object.assign(() => ({ create }), {
  /** The same fault under tspc, as a `transformProgram` entry. */
  inCompiler(program) {
    sabotage(program.getTypeChecker());
    return program;
  },
});
