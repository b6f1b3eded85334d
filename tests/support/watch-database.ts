import { once } from 'node:events'
import { createServer } from 'node:http'
import { text } from 'node:stream/consumers'

/** Stands between an instance and its database server, to count round trips or to spoil the answers. */
export async function watchDatabase(url) {
  let trips = { reads: 0, writes: 0 }
  let isCutShort = false
  const proxy = createServer(async (request, response) => {
    const body = await text(request)
    trips[/"sql":"(?:insert|update|delete)/.test(body) ? 'writes' : 'reads']++
    const answer = await fetch(url + request.url, { method: request.method, body })
    if (isCutShort) response.write('{', () => response.destroy())
    else response.end(await answer.text())
  })
  await once(proxy.listen(0, '127.0.0.1'), 'listening')

  return {
    url: `http://127.0.0.1:${proxy.address().port}`,
    async count(work) {
      trips = { reads: 0, writes: 0 }
      await work()
      return { ...trips }
    },
    cutAnswersShort: () => void (isCutShort = true),
    close: () => void proxy.close(),
  }
}
