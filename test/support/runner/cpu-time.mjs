import { readFileSync } from 'node:fs';

/** In hundredths of a second: a process, its children that have ended, and those that still run. Only Linux tells. */
function ticksOf(pid) {
  try {
    const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ').at(-1).split(' ');
    const children = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').split(' ').filter(Boolean);
    return [...fields.slice(11, 15).map(Number), ...children.map(ticksOf)].reduce((sum, ticks) => sum + ticks);
  } catch {
    return 0;
  }
}

/** The seconds of CPU time that this process has used so far, where possible with the programs that it has started. */
export function cpuTime() {
  const { user, system } = process.cpuUsage();
  return ticksOf(process.pid) / 100 || (user + system) / 1e6;
}
