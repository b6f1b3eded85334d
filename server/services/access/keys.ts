import { and, desc, eq, gt, inArray, isNotNull, isNull, or, type SQL, sql } from 'drizzle-orm'
import { allows } from 'nuxt-authorization/utils'
import { editCollection } from '#shared/abilities'
import { lifetimes } from '#shared/limits'
import { toBase64 } from '#shared/sealed/bytes'
import { deriveKey, formatKid, type KeyId } from '#shared/sealed/keys'
import { useDb } from '#server/database/client'
import { versions } from '#server/database/schema'
import { useMasterKey } from '#server/installation/master-key'
import type { Caller } from '#server/services/accounts/caller'
import { readingOf, recordRefusedKey } from '#server/services/audit/reading'
import { checksumIn, currentVersion, versionUnavailable } from '#server/services/collections/versions'
import { objectUrl } from '#server/storage/stores'
import type { Holder, VisibleCollection } from './standing'

export interface VersionKey {
  kid: string
  /** In base64. */
  k: string
  /** Given to those who ask for the current version. */
  envelopeUrl?: string
}

export function isCurrentOrExported(): SQL {
  return or(isNull(versions.replacedAt), isNotNull(versions.exportedAt))!
}

/** Editors open any kept version. Readers open the current one, those that are exported, and for a while the one that a tab may be in the middle of. */
export async function isOpenTo({ actor }: Holder, collection: VisibleCollection): Promise<SQL> {
  const isHere = eq(versions.collectionId, collection.id)
  if (await allows(editCollection, actor, collection)) return isHere
  const justReplaced = useDb().select({ serial: versions.serial }).from(versions)
    .where(and(isHere, gt(versions.replacedAt, new Date(Date.now() - lifetimes.replacedVersion))))
    .orderBy(desc(versions.replacedAt), desc(versions.serial))
    .limit(1)
  return and(isHere, or(isCurrentOrExported(), inArray(versions.serial, justReplaced)))!
}

/** A hosted site has no other route to learn the current version from. */
export async function currentKey(caller: Caller, collection: VisibleCollection): Promise<VersionKey> {
  const version = await currentVersion(collection.id)
  if (!version) throw versionUnavailable()
  return { ...await versionKey(caller, collection, formatKid(version)), envelopeUrl: objectUrl(collection.id, version.envelope) }
}

/** For someone who may read `collection`. No key leaves before the audit log has it. */
export async function versionKey(caller: Caller, collection: VisibleCollection, kid: string): Promise<VersionKey> {
  const checksum = checksumIn(collection.id, kid)
  const reading = readingOf(caller, collection, checksum)
  const [version] = await useDb()
    .select({ collectionId: versions.collectionId, checksum: versions.checksum, isRecorded: sql`${reading.isRecorded}` })
    .from(versions)
    .where(and(eq(versions.checksum, checksum), await isOpenTo(caller, collection)))
  if (!version) {
    await recordRefusedKey(caller, collection.slug, 'version_unavailable')
    throw versionUnavailable()
  }
  if (!version.isRecorded) await reading.record()
  return keyOf(version)
}

export async function keyOf(version: KeyId): Promise<VersionKey> {
  return { kid: formatKid(version), k: toBase64(await deriveKey(useMasterKey(), 'content', version)) }
}
