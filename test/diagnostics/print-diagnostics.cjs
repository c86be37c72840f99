// Run inside an application: prints the errors of the tsconfigs named as JSON, with the lengths that tspc leaves out.
// This is the compiler that tspc runs, so warnings go to the standard error as they do there.
/* eslint-disable @typescript-eslint/no-require-imports */
const { relative, resolve } = require('node:path');
const ts = require('ts-patch/compiler');

const errors = process.argv.slice(2).flatMap((path) => {
  const { fileNames, options } = ts.getParsedCommandLineOfConfigFile(resolve(path), {}, ts.sys);
  const program = ts.createProgram({ rootNames: fileNames, options });
  return [...program.getSyntacticDiagnostics(), ...program.getSemanticDiagnostics()];
});

const described = errors.map(({ file, start, length, code, messageText }) => {
  const { line, character } = file.getLineAndCharacterOfPosition(start);
  return {
    file: relative('.', file.fileName).replaceAll('\\', '/'),
    line: line + 1,
    column: character + 1,
    text: file.text.slice(start, start + length),
    code,
    category: 'error',
    message: ts.flattenDiagnosticMessageText(messageText, '\n'),
  };
});
console.log(JSON.stringify(described));
