import { bytesOf, rangeHeader } from '#shared/byte-range'
import type { Bytes } from '#shared/sealed/bytes'
import { openObject, type ReadObject } from '#shared/sealed/object'
import type { FileEntry } from '#shared/sealed/version'
import { UNREACHABLE } from '~/problem'

/** Objects are ciphertext, so no credentials go along. */
export async function fetchObject(url: URL, init: RequestInit = {}): Promise<Response> {
  const response = await fetch(url, { ...init, credentials: 'omit' }).catch((cause) => {
    throw new Error(UNREACHABLE, { cause })
  })
  if (!response.ok) throw new Error(`A part of this collection could not be fetched (HTTP ${response.status}).`)
  return response
}

/** Reads the objects that lie beside an envelope, from the offline copy if there is one. */
export function objectsBeside(envelopeUrl: string): ReadObject {
  const read: ReadObject = async function* (name, range) {
    const url = new URL(name, envelopeUrl)
    // A browser that is set to store nothing refuses even to look.
    const kept = await caches.match(url).catch(() => undefined)
    yield* bytesOf(kept ?? await fetchObject(url, { headers: rangeHeader(range) }), range)
  }
  read.afresh = async function* (name, range) {
    yield* bytesOf(await fetchObject(new URL(name, envelopeUrl), { headers: rangeHeader(range), cache: 'reload' }), range)
  }
  return read
}

export async function openBlob(read: ReadObject, { type, object }: Pick<FileEntry, 'type' | 'object'>): Promise<Blob> {
  const parts: Bytes[] = []
  for await (const piece of openObject(read, object)) parts.push(piece)
  return new Blob(parts, { type })
}
