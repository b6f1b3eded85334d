import { anyone } from '#server/http/access'
import { defineApiRoute } from '#server/http/route'

// Many uptime monitors ask with HEAD.
export default defineApiRoute({
  access: anyone,
  handler: () => ({ status: 'ok' }),
})
