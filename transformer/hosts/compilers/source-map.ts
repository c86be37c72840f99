import { pathToFileURL } from 'node:url';
import { SetupError } from '../setup-error.js';

export interface SourceMap {
  version: number;
  sources: string[];
  sourcesContent: string[];
  names: string[];
  mappings: string;
}

export interface Output {
  readonly code: string;
  readonly map: SourceMap;
}

/** A source in an inline map is read as a URL, in which a path's `#` or `%` would mean something else. */
export function withInlineMap({ code, map }: Output): string {
  const json = JSON.stringify({ ...map, sources: map.sources.map((path) => pathToFileURL(path).href) });
  return `${code}\n//# sourceMappingURL=data:application/json;base64,${Buffer.from(json).toString('base64')}`;
}

/** What a compiler has emitted for a file, as a host takes it. */
export function toOutput(name: string, code: string | undefined, map: string | undefined): Output {
  if (code === undefined || map === undefined)
    throw new SetupError(`TypeScript emitted nothing for ${name}. Add it to "include" in its tsconfig.`);
  const { version, sourcesContent, names, mappings } = JSON.parse(map) as SourceMap;
  return {
    code: code.replace(/\/\/# sourceMappingURL=.*$/, ''),
    map: { version, sources: [name], sourcesContent, names, mappings },
  };
}
