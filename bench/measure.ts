import { readFileSync, writeFileSync } from 'node:fs'

export async function timed<T>(work: () => Promise<T>): Promise<{ time: number, result: T }> {
  const start = performance.now()
  const result = await work()
  return { time: Math.round(performance.now() - start), result }
}

/** How far a process's resident memory rises during some work, in MB. Linux only. */
export async function growthOf<T>(pid: number, work: () => Promise<T>): Promise<{ growth: number, time: number, result: T }> {
  const peak = (): number => Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))![1]) / 1024
  // Sets the peak back to the present size.
  writeFileSync(`/proc/${pid}/clear_refs`, '5')
  const before = peak()
  const outcome = await timed(work)
  return { ...outcome, growth: Math.round(peak() - before) }
}

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1]!
}

export function spreadOf(times: number[]): string {
  const sorted = times.toSorted((a, b) => a - b)
  const at = (share: number): string => sorted[Math.ceil(share * sorted.length) - 1]!.toFixed(1)
  return `median ${at(0.5)} ms, 99th percentile ${at(0.99)} ms, longest ${at(1)} ms, of ${sorted.length}`
}

export const ratio = (a: number, b: number): string => (a / b).toFixed(2)
