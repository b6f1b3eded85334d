import { setTimeout } from 'node:timers/promises'
import { readFileSync } from 'node:fs'
import { test } from '../tests/support/browser'
import { install } from '../tests/support/installation'
import { BEHIND_A_PROXY, gatherCrowd } from './crowd'
import { load } from './load'
test('x', async () => {
  const { server, admin } = await install({ ...BEHIND_A_PROXY, NODE_OPTIONS: process.env.NO ?? '' })
  const crowd = await gatherCrowd(admin, 100)
  const cpu = () => { const f = readFileSync(`/proc/${server.pid}/stat`, 'utf8').split(' '); return (+f[13] + +f[14]) * 10 }
  for (const what of (process.env.W ?? 'signIn').split(',')) for (let i = 0; i < 4; i++) { const c = cpu(), m = process.cpuUsage(); const l = await load(50, setTimeout(4000), crowd[what]); const u = process.cpuUsage(m); console.log(what, l, 'server ms each', ((cpu() - c) / l.rate / 4).toFixed(2), 'client', ((u.user + u.system) / 1000 / l.rate / 4).toFixed(2)) }
  await server.halt('SIGTERM'); await server.stop()
})
