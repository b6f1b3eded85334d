import { and, eq, gt, not, or, sql } from 'drizzle-orm'
import { allows } from 'nuxt-authorization/utils'
import { administer } from '#shared/abilities'
import { Refusal } from '#shared/refusal'
import { type GrantRole, grantRoles } from '#shared/roles'
import type { NewGrant } from '#shared/schemas/access'
import { randomId } from '#shared/sealed/bytes'
import { useDb } from '#server/database/client'
import { commit, ensure, none, some, type Step } from '#server/database/commit'
import { accessRequests, grants, memberships, users } from '#server/database/schema'
import { accountOf, type Actor } from '#server/services/accounts/caller'
import { getPerson, noSuchPerson } from '#server/services/accounts/people'
import { audit, type Author } from '#server/services/audit/record'
import { stillExists } from '#server/services/versions/leases'
import { pageOfGrants } from './grant-lists'
import { getGroup, groupExists } from './groups'
import { grantIsLive, rankOf, type VisibleCollection } from './standing'

export function personExists(id: string): Step {
  return ensure(some(users, eq(users.id, id)), noSuchPerson())
}

function settlingRequest(collectionId: string, userId: string): Step {
  return useDb().delete(accessRequests).where(and(eq(accessRequests.collectionId, collectionId), eq(accessRequests.userId, userId)))
}

/** Or a manager for a week could make themselves one for good. */
async function assertNotOwn(actor: Actor, grantee: { id: string }): Promise<void> {
  if (await allows(administer, accountOf(actor))) return
  if (grantee.id === actor.id || await useDb().$count(memberships, and(eq(memberships.groupId, grantee.id), eq(memberships.userId, actor.id)))) {
    throw new Refusal('forbidden', 'You cannot change your own access, or that of a group that you are in. Ask an admin or another manager.')
  }
}

/** A person or group has one grant on a collection, so that ending it ends it all. Granting again changes it. */
export async function grantAccess(actor: Actor, collection: VisibleCollection, { userId, groupId, role, expiresAt = null }: NewGrant): Promise<{ id: string }> {
  const subject = userId ? await getPerson({ id: userId }) : await getGroup(groupId!)
  await assertNotOwn(actor, subject)
  const grant = useDb().insert(grants)
    .values({ id: randomId(), collectionId: collection.id, userId, groupId, role, expiresAt })
    .onConflictDoUpdate({ target: [userId ? grants.userId : grants.groupId, grants.collectionId], set: { role, expiresAt } })
    .returning({ id: grants.id })
  const resultOf = await commit(
    stillExists(collection),
    ...userId ? [personExists(userId), settlingRequest(collection.id, userId)] : [groupExists(subject.id)],
    grant,
    audit(actor, 'grant.given', { subject, collection, detail: expiresAt ? `${role} until ${expiresAt.toUTCString()}` : role }),
  )
  return resultOf(grant)[0]!
}

/** For invitations and requests, which give at least a role, and never lower one that the person holds. */
export function raisingAccess(author: Author, collection: { id: string, slug: string }, person: { id: string, email: string }, role: GrantRole, why: string): Step[] {
  const isHigher = sql`${rankOf(grants.role)} > ${grantRoles.indexOf(role)}`
  const endsLater = and(eq(grants.userId, person.id), eq(grants.collectionId, collection.id), isHigher, gt(grants.expiresAt, new Date()))
  return [
    stillExists(collection),
    // One grant cannot say both, and keeping the higher would use this up for nothing.
    ensure(none(grants, endsLater), new Refusal('higher_role', `${person.email} has a higher role on ${collection.slug} for a limited time. Try again when that has ended.`)),
    useDb().insert(grants).values({ id: randomId(), collectionId: collection.id, userId: person.id, role }).onConflictDoUpdate({
      target: [grants.userId, grants.collectionId],
      set: { role, expiresAt: null },
      setWhere: or(not(grantIsLive()), not(sql`(${isHigher})`)),
    }),
    settlingRequest(collection.id, person.id),
    audit(author, 'grant.given', { subject: person, collection, detail: `${role}, ${why}` }),
  ]
}

export async function endGrant(actor: Actor, collection: VisibleCollection, id: string): Promise<void> {
  const [grant] = (await pageOfGrants(collection, eq(grants.id, id))).items
  if (!grant) throw new Refusal('not_found', 'This collection has no such grant. It may have ended already.')
  await commit(useDb().delete(grants).where(eq(grants.id, id)), audit(actor, 'grant.ended', { subject: grant.user ?? grant.group!, collection, detail: grant.role }))
}
