import { fromBase64 } from '#shared/sealed/bytes'
import { importKey } from '#shared/sealed/cipher'
import { openEnvelope, parseEnvelope } from '#shared/sealed/envelope'
import { openIndex, type SealedIndex } from '#shared/sealed/index-reader'
import { CURRENT_KID } from '#shared/sealed/keys'
import { type ObjectRef, openJson, type ReadObject } from '#shared/sealed/object'
import { collect } from '#shared/sealed/streams'
import type { Manifest } from '#shared/sealed/version'
import { openSlot, type SlotKey } from '#shared/site/keyslot'
import { type Level, paths, type ServerAccess, type SiteFile, type SiteHeader } from '#shared/site/layout'
import { fetchLatest, type Host, objectsOf, staticHost } from './host'
import type { Unlock } from './unlock-store'

export interface OpenSite {
  /** The same for as long as the same content is open, so that what was fetched of the indexes can be kept. */
  id: string
  find: (key: string) => Promise<SiteFile | undefined>
  read: ReadObject
  variables: Record<string, string>
  /** Whether there is nothing that another credential would add. */
  isWhole: boolean
}

/** The server has said no, in these words. */
export class RefusedError extends Error {}

async function findIn(indexes: SealedIndex<SiteFile>[], key: string): Promise<SiteFile | undefined> {
  return (await Promise.all(indexes.map(index => index.get(key)))).find(Boolean)
}

export async function levelsOf(host: Host, slot: SlotKey): Promise<ObjectRef[]> {
  const bytes = await fetchLatest(host, paths.slot(slot.name))
  return bytes ? openSlot(slot, bytes) : []
}

export async function openLevels(host: Host, refs: ObjectRef[], total: number): Promise<OpenSite> {
  const read = objectsOf(host)
  const distinct = new Map(refs.map(ref => [ref.name, ref]))
  const levels = await Promise.all([...distinct.values()].map(ref => openJson<Level>(read, ref)))
  const indexes = levels.map(level => openIndex<SiteFile>(read, level.files))
  return {
    id: [...distinct.keys()].join(),
    find: key => findIn(indexes, key),
    read,
    variables: Object.assign({}, ...levels.map(level => level.variables)),
    isWhole: distinct.size >= total,
  }
}

async function openFromServer(host: Host, { pinned }: ServerAccess, { token, keyUrl }: NonNullable<Unlock['grant']>): Promise<OpenSite> {
  const response = await fetch(`${keyUrl}?kid=${pinned?.kid ?? CURRENT_KID}`, { headers: { Authorization: `Bearer ${token}` } })
  const answer = await response.json()
  if (!response.ok) throw new (response.status < 500 ? RefusedError : Error)(answer.message)

  const read = pinned ? objectsOf(host) : objectsOf(staticHost(new URL(answer.envelopeUrl)), name => name)
  const envelope = parseEnvelope(await collect(read(pinned?.envelope ?? answer.envelopeUrl)), answer.kid)
  const { files } = await openEnvelope<Manifest>(envelope, await importKey(fromBase64(answer.k)))
  return { id: answer.kid, find: openIndex<SiteFile>(read, files).get, read, variables: {}, isWhole: true }
}

/** Undefined when the unlock opens nothing, as when its credential was removed. */
export async function openSite(host: Host, { access }: SiteHeader, { slots = [], grant }: Unlock): Promise<OpenSite | undefined> {
  // Another collection may have had this address before.
  if (access.mode === 'passkey') return grant?.clientId === access.clientId ? openFromServer(host, access, grant) : undefined
  const levels = (await Promise.all(slots.map(slot => levelsOf(host, slot)))).flat()
  return levels.length > 0 ? openLevels(host, levels, access.levels) : undefined
}
