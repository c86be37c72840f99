import { pathToFileURL } from 'node:url';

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
