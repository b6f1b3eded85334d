import { bytesOf, rangeHeader } from '#shared/byte-range'
import { type Bytes, fromBase64, fromUtf8 } from '#shared/sealed/bytes'
import type { ReadObject } from '#shared/sealed/object'
import { paths, type SiteHeader } from '#shared/site/layout'

/** Where the site's files come from. */
export interface Host {
  base: URL
  fetch: (path: string, init?: RequestInit) => Promise<Response>
}

/** The host no longer has a file, as after a new deployment. */
export class GoneError extends Error {}

/** Something else has been deployed in the site's place. */
export class NoSiteError extends Error {}

export function staticHost(base: URL): Host {
  return { base, fetch: (path, init) => fetch(new URL(path, base), init) }
}

export function embeddedHost(base: URL, files: Record<string, string>): Host {
  return { base, fetch: async path => files[path] === undefined ? new Response(null, { status: 404 }) : new Response(fromBase64(files[path])) }
}

/** For the few files whose content changes under their name. Some hosts answer a missing one with a page, and a 200. */
export async function fetchLatest(host: Host, path: string): Promise<Bytes | undefined> {
  const response = await host.fetch(path, { cache: 'no-cache' })
  if (response.status >= 500) throw new Error(`HTTP ${response.status}`)
  const bytes = new Uint8Array(await response.arrayBuffer())
  return response.ok && bytes[0] === '{'.charCodeAt(0) ? bytes : undefined
}

export async function fetchHeader(host: Host): Promise<SiteHeader> {
  return JSON.parse(fromUtf8(await fetchLatest(host, paths.header) ?? await Promise.reject(new NoSiteError())))
}

export function objectsOf(host: Host, pathOf: (name: string) => string = paths.object): ReadObject {
  const readWith = (cache: RequestCache): ReadObject => async function* (name, range) {
    const response = await host.fetch(pathOf(name), { cache, headers: rangeHeader(range) })
    if (!response.ok) throw new GoneError(`HTTP ${response.status}`)
    yield* bytesOf(response, range)
  }
  // An object never changes, whatever its host says about caching.
  return Object.assign(readWith('force-cache'), { afresh: readWith('reload') })
}
