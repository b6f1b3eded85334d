import { mapInTurn } from '#shared/in-turn'
import { type ObjectRef, openJson, openObject, type ReadObject } from '#shared/sealed/object'
import { collect, toStream } from '#shared/sealed/streams'
import { parseEnvelope } from '#shared/sealed/envelope'
import { ALL_KEYS } from '#shared/sealed/index-reader'
import { openVersion } from '#shared/sealed/version'
import type { Collection } from '~/api-types'
import { ask } from '../messages'
import { fetchObject } from '../objects'
import { serviceWorker } from '../service-worker'
import type { Unlocked } from '../unlock'
import { objectsCache } from './caches'
import { grantLease } from './leases'

const FETCHES_AT_ONCE = 6

/**
 * Stores the app and a version's ciphertext, and then its key. An earlier copy stays whole until this one is, and
 * what the two share is not fetched again.
 */
export async function keepCopy(collection: Collection, { kid, key, envelopeUrl, read }: Unlocked, onProgress: (share: number) => void): Promise<void> {
  const worker = await serviceWorker()
  if (!worker) throw new Error('This browser cannot keep pages offline. Try it outside a private window.')
  const cache = await caches.open(objectsCache(collection.slug))
  const before = new Set((await cache.keys()).map(request => request.url))
  const needed = new Set<string>()
  const urlOf = (name: string): URL => new URL(name, envelopeUrl)

  const storing = (mode: RequestCache): ReadObject => async function* (name) {
    const url = urlOf(name)
    needed.add(url.href)
    if (mode === 'reload' || !before.has(url.href)) await cache.put(url, await fetchObject(url, { cache: mode }))
    yield* read(name)
  }
  const copy = Object.assign(storing('default'), { afresh: storing('reload') })

  // Reading both indexes to their ends copies their nodes, and finds everything else.
  const version = await openVersion(copy, parseEnvelope(await collect(copy.afresh(envelopeUrl)), kid), key)
  await Array.fromAsync(version.navigation.scan(ALL_KEYS))
  const objects = version.search ? await openJson<ObjectRef[]>(copy, version.search) : []
  for await (const [, entry] of version.files.scan(ALL_KEYS)) {
    if (entry.kind !== 'folder') objects.push(entry.kind === 'page' ? entry.rendered : entry.object)
  }

  const total = objects.reduce((sum, { size }) => sum + size, 1)
  let done = 0
  await mapInTurn(objects, FETCHES_AT_ONCE, async (object) => {
    // Opened and dropped, because damage that shows only offline cannot be mended.
    await toStream(openObject(copy, object)).pipeTo(new WritableStream())
    onProgress((done += object.size) / total)
  })
  await ask(worker, 'keep the app')

  // A sign-out meanwhile has deleted the cache, and must not be followed by a key.
  if (!await caches.has(objectsCache(collection.slug))) return
  await grantLease(collection, key)
  await Promise.all([...before.difference(needed)].map(url => cache.delete(url)))
}
