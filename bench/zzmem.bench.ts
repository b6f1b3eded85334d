import { setTimeout } from 'node:timers/promises'
import { readFileSync } from 'node:fs'
import { test } from '../tests/support/browser'
import { install } from '../tests/support/installation'
import { ok } from '../tests/support/person'
import { BEHIND_A_PROXY, gatherCrowd } from './crowd'
import { handbook } from './handbook'
import { load } from './load'
test('x', async () => {
  const { server, admin } = await install({ ...BEHIND_A_PROXY, NODE_OPTIONS: '--import /tmp/mem.mjs ' + (process.env.NO ?? ''), ...JSON.parse(process.env.SE ?? '{}') })
  const rss = () => readFileSync(`/proc/${server.pid}/status`, 'utf8').match(/(VmHWM|RssAnon|RssFile):.*/g).join(' ').replace(/\s+/g, ' ')
  console.log('start', rss())
  const { askForKey, signIn, handbook: shared } = await gatherCrowd(admin, 300)
  console.log('crowd', rss())
  const [pages, target] = [handbook(200), await admin.createCollection()]
  const end = setTimeout(+process.env.T * 1000)
  const paced = (clients, pause, work) => load(clients, end, turn => Promise.all([work(turn), setTimeout(pause)]))
  await Promise.all([
    paced(20, 20, askForKey), paced(2, 100, signIn),
    paced(1, 200, async () => (await admin.open(shared)).page('')),
    paced(1, 500, () => ok(admin.get('/api/audit'))),
    paced(1, 5000, turn => ok(admin.publish(target, { ...pages, 'index.md': `# Edition ${turn}` }))),
  ])
  console.log('end', rss()); await server.stop()
})
