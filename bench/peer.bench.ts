// A full publish against @nuxt/content's own figure for the same folder. FOLDER names one to use in place of the made-up one.
import { execFile } from 'node:child_process'
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join, relative } from 'node:path'
import { promisify } from 'node:util'
import { test } from '../tests/support/browser'
import { install } from '../tests/support/installation'
import { ok } from '../tests/support/person'
import { filesUnder } from '../tests/support/server'
import { zipOf } from '../tests/support/zip'
import { handbook } from './handbook'
import { median, timed } from './measure'

const run = promisify(execFile)
const PEER = join(tmpdir(), 'keyleaf-bench-peer')
const ROUNDS = 11

const PROJECT = {
  'nuxt.config.ts': `export default { modules: ['@nuxt/content'], telemetry: false, content: {
    experimental: { sqliteConnector: 'native' }, build: { markdown: { highlight: { theme: 'github-light', langs: ['ts', 'js', 'bash', 'vue', 'python', 'json'] } } } } }`,
  'content.config.ts': `import { defineCollection, defineContentConfig } from '@nuxt/content'
    export default defineContentConfig({ collections: { pages: defineCollection({ type: 'page', source: '**/*.md' }) } })`,
  'process.mjs': `import { loadNuxt } from 'nuxt'; await loadNuxt({ ready: true }); process.exit()`,
}

async function peerTime(files: Record<string, string | Buffer>): Promise<number> {
  for (const stale of ['content', '.data', '.nuxt']) rmSync(join(PEER, stale), { recursive: true, force: true })
  for (const [path, content] of [...Object.entries(PROJECT), ...Object.entries(files).map(([path, content]) => [`content/${path}`, content] as const)]) {
    mkdirSync(dirname(join(PEER, path)), { recursive: true })
    writeFileSync(join(PEER, path), content)
  }
  if (!existsSync(join(PEER, 'node_modules'))) await run('npm', ['install', '--prefix', PEER, 'nuxt@4.7.1', '@nuxt/content@3.16.1'])
  const { stdout } = await run(process.execPath, ['process.mjs'], { cwd: PEER })
  return Number(/Processed .* in ([\d.]+)ms \(0 cached/.exec(stdout)![1])
}

/** Of a new server, whose thread has yet to start, and then once more. */
async function ownTimes(zip: Buffer): Promise<number[]> {
  const { server, admin } = await install()
  async function publish(): Promise<number> {
    const collection = await admin.createCollection()
    return (await timed(() => ok(admin.publish(collection, zip)))).time
  }
  try {
    return [await publish(), await publish()]
  }
  finally {
    await server.stop()
  }
}

test('a full publish, against @nuxt/content', async () => {
  const { FOLDER } = process.env
  const files = FOLDER ? Object.fromEntries(filesUnder(FOLDER).map(path => [relative(FOLDER, path), readFileSync(path)])) : handbook(1000)
  const zip = zipOf(files)
  const rounds: { peer: number, own: number[] }[] = []
  while (rounds.length < ROUNDS) rounds.push({ peer: await peerTime(files), own: await ownTimes(zip) })

  console.log(`@nuxt/content: ${Math.round(median(rounds.map(({ peer }) => peer)))} ms`)
  for (const [index, thread] of ['a new thread', 'a thread that has run before'].entries()) {
    const ratios = rounds.map(({ peer, own }) => peer / own[index]!)
    const [middle, least, most] = [median(ratios), Math.min(...ratios), Math.max(...ratios)].map(value => value.toFixed(2))
    console.log(`Keyleaf, in ${thread}: ${median(rounds.map(({ own }) => own[index]!))} ms, ${middle} times as fast, from ${least} to ${most} (target: 3)`)
  }
})
