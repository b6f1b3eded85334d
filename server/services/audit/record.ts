import type { SQL } from 'drizzle-orm'
import type { AuditAction } from '#shared/audit-actions'
import { MINUTE } from '#shared/limits'
import type { Refusal } from '#shared/refusal'
import { useDb } from '#server/database/client'
import { commit, type Statement } from '#server/database/commit'
import { auditLog } from '#server/database/schema'
import type { Caller } from '#server/services/accounts/caller'

/** Who did it. Without an id, `email` says what kind of outsider it was. */
export interface Author {
  id?: string
  email: string
  address?: string
}

interface Circumstances {
  /** The person or group that it was done to. */
  subject?: { id: string, email: string } | { id: string, name: string }
  collection?: { id: string, slug: string }
  detail?: string
  once?: string | SQL
}

export const OPERATOR: Author = { email: 'the operator' }

export function authorOf({ actor, visitorId, address }: Caller): Author {
  return actor ?? { email: visitorId ? `visitor ${visitorId.slice(0, 6)}` : 'not signed in', address }
}

/** The step that records an action. It goes into the same commit as the change, so there is never one without the other. */
export function audit(author: Author, action: AuditAction, { subject, collection, detail, once }: Circumstances = {}): Statement {
  return useDb().insert(auditLog).values({
    action,
    actor: author.email,
    address: author.address,
    subject: subject && ('email' in subject ? subject.email : subject.name),
    collectionId: collection?.id,
    collection: collection?.slug,
    detail,
    once,
  }).onConflictDoNothing()
}

/** For `once`: the same failure is recorded once in each period, so that repeating it cannot fill the disk. */
export function oncePer(period: number, ...what: (string | undefined)[]): string {
  return [Math.floor(Date.now() / period), ...what].join(' ')
}

export async function recordFailedSignIn(caller: Caller, { code }: Refusal, subject?: { id: string, email: string }): Promise<void> {
  await commit(audit(authorOf(caller), 'session.failed', { subject, detail: code, once: oncePer(MINUTE, 'sign-in', caller.address, subject?.id, code) }))
}

/** As in "role: admin, suspended: false". A form sends all its fields, so those that are as `before` are left out. */
export function describeChanges<Fields extends object>(changes: Partial<Fields>, before?: Fields): string {
  return Object.entries(changes).filter(([field, value]) => before?.[field as keyof Fields] !== value).map(([field, value]) => `${field}: ${value}`).join(', ')
}
