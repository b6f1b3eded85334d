import type { Grant } from '#server/services/access/grant-lists'
import { command } from '../command'
import { Failure } from '../failure'
import { granteeArgument, isNamed } from '../grantee'
import { apiOf, collectionOption, connect, serverOption } from '../remote'

export default command({
  description: 'End the grant of a person or a group on a collection',
  args: { ...granteeArgument, ...collectionOption, ...serverOption },
  async run({ who, collection, url }, output) {
    const remote = await connect(url)
    const grant = (await remote.all<Grant>(apiOf(collection, '/grants'), who)).find(({ user, group }) => isNamed(who, user ?? group))
    if (!grant) throw new Failure('failed', `${who} has no grant on ${collection}. They may have access through a group, or as an admin.`)
    await remote.request('DELETE', apiOf(collection, `/grants/${grant.id}`))

    const readers = await remote.all<NonNullable<Grant['user']>>(apiOf(collection, '/readers'), who)
    const canStillRead = readers.some(person => isNamed(who, person))
    if (canStillRead) output.note(`warning: ${who} can still read it, through a group or as an admin.`)
    output.result({ id: grant.id, canStillRead }, `Ended the grant of ${who} on ${collection}`)
  },
})
