// These give away content without any key, so the audit log must have them.
import type { Bytes } from '#shared/sealed/bytes'
import { shortName } from '#shared/sealed/keys'
import { openObject } from '#shared/sealed/object'
import { commit } from '#server/database/commit'
import type { VisibleCollection } from '#server/services/access/standing'
import type { Actor } from '#server/services/accounts/caller'
import { audit } from '#server/services/audit/record'
import { currentVersion } from '#server/services/collections/versions'
import { archiveOf } from '#server/services/publishing/archive'
import { openLedger } from '#server/services/publishing/ledger'
import { useObjects } from '#server/storage/stores'
import { noSuchFile, sourceAt } from './edits'

export async function downloadSources(actor: Actor, collection: VisibleCollection): Promise<AsyncIterable<Bytes>> {
  const archive = await archiveOf(collection)
  await commit(audit(actor, 'collection.downloaded', { collection }))
  return archive
}

export async function downloadFile(actor: Actor, collection: VisibleCollection, path: string): Promise<AsyncIterable<Bytes>> {
  const version = await currentVersion(collection.id)
  const source = version && sourceAt((await openLedger(version)).sources, path)
  if (!source) throw noSuchFile()
  // The entry names no path, as the database holds none.
  await commit(audit(actor, 'collection.downloaded', { collection, detail: `files of ${shortName(version)}`, once: `source ${actor.id} ${version.checksum}` }))
  return openObject(useObjects(collection.id).read, source.object)
}
