import { anyone } from '#server/http/access'
import { callerOf } from '#server/http/caller'
import { defineApiRoute } from '#server/http/route'
import { clearCookie } from '#server/http/session-cookie'
import { signOut } from '#server/services/accounts/sessions'

export default defineApiRoute({
  access: anyone,
  // Nobody else's requests from the same address may keep a person signed in.
  rateLimit: 'none',
  async handler({ event }) {
    await signOut(await callerOf(event))
    clearCookie(event)
    return { loggedOut: true }
  },
})
