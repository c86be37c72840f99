import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { threadId } from 'node:worker_threads';
import { findUp, manifestOf } from '../projects/packages.js';
import { stampOf } from '../projects/text-file.js';
import { answerProbe, type Answers, hash, type Probe } from './probes.js';

/** A result, with what it was computed from. One without `own` is not kept. */
export interface Computed<T> {
  readonly value: T;
  readonly own?: Answers;
  /** What many results rest on, such as a project's packages. It is stored once. */
  readonly shared?: Answers;
}

interface Entry<T> {
  readonly key: string;
  readonly value: T;
  readonly own: Answers;
  /** The name of the file of shared answers. */
  readonly shared: string;
}

/** Files of shared answers that are kept. A project makes a new one whenever its list of files or its packages change. */
const KEPT = 40;

let ownVersion: string | undefined;

function folderFor(path: string): string | undefined {
  const chosen = process.env.DRIZZLE_HYBRID_CACHE;
  if (chosen) return chosen === 'off' ? undefined : resolve(chosen);
  const modules = findUp(dirname(path), 'node_modules');
  return modules && join(modules, '.cache/drizzle-hybrid');
}

/** A file starts with the hash of the rest, so one that is damaged or half written reads as missing. */
function read<T>(path: string): T | undefined {
  try {
    const [sum, json] = readFileSync(path, 'utf8').split('\n');
    return sum === hash(json) ? (JSON.parse(json) as T) : undefined;
  } catch {
    return undefined;
  }
}

function write(path: string, json: string): void {
  const temporary = `${path}.${process.pid}-${threadId}`;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(temporary, `${hash(json)}\n${json}`);
  renameSync(temporary, path);
}

function prune(folder: string): void {
  const files = readdirSync(folder).map((name) => ({
    path: join(folder, name),
    at: statSync(join(folder, name)).mtimeMs,
  }));
  for (const { path } of files.sort((a, b) => b.at - a.at).slice(KEPT)) rmSync(path, { force: true });
}

/** Keeps results on disk, in node_modules/.cache. A cache that cannot be read or written only costs time. */
export class Cache {
  private readonly answers = new Map<Probe, string>();
  /** Whether each file of shared answers still holds. */
  private readonly verdicts = new Map<string, boolean>();

  /** Says that files may have changed. */
  invalidate(): void {
    this.answers.clear();
    this.verdicts.clear();
  }

  readonly answer = (question: Probe): string => {
    if (!this.answers.has(question)) this.answers.set(question, answerProbe(question));
    return this.answers.get(question) as string;
  };

  /** `name` says what is wanted of the file at `path`, and `text` is the file as the host has it. */
  get<T>(path: string, name: string, text: string, compute: () => Computed<T>): T {
    const folder = folderFor(path);
    if (folder === undefined) return compute().value;
    ownVersion ??= `${manifestOf(__dirname).version} ${stampOf(__filename)}`;
    const key = hash(JSON.stringify([ownVersion, path, name, text]));
    const file = join(folder, 'files', hash(JSON.stringify([path, name])));
    const entry = read<Entry<T>>(file);
    if (entry?.key === key && this.holds(entry.own) && this.sharedHolds(join(folder, 'projects', entry.shared)))
      return entry.value;

    const { value, own, shared = {} } = compute();
    try {
      if (own) write(file, JSON.stringify({ key, value, own, shared: this.share(folder, shared) } satisfies Entry<T>));
    } catch {
      // The folder may be read-only, or another process may be pruning it.
    }
    return value;
  }

  private holds(answers: Answers | undefined): boolean {
    return !!answers && Object.entries(answers).every(([question, answer]) => this.answer(question) === answer);
  }

  private sharedHolds(path: string): boolean {
    if (!this.verdicts.has(path)) this.verdicts.set(path, this.holds(read<Answers>(path)));
    return this.verdicts.get(path) as boolean;
  }

  private share(folder: string, answers: Answers): string {
    const json = JSON.stringify(answers);
    const name = hash(json);
    const path = join(folder, 'projects', name);
    if (!this.verdicts.get(path)) {
      write(path, json);
      this.verdicts.delete(path);
      if (this.sharedHolds(path)) prune(dirname(path));
    }
    return name;
  }
}
