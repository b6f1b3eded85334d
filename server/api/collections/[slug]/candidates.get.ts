import { manageAccess } from '#shared/abilities'
import { listQuery } from '#shared/schemas/common'
import { onCollection } from '#server/http/access'
import { defineApiRoute } from '#server/http/route'
import { listCandidates } from '#server/services/access/grant-lists'

export default defineApiRoute({
  access: onCollection(manageAccess),
  query: listQuery,
  handler: ({ query }) => listCandidates(query),
})
