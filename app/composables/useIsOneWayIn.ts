import type { Listing } from '#shared/schemas/common'

/** Whether the account page's two lists, by their keys, hold just one thing that signs in. The server would not remove it. */
export function useIsOneWayIn(): Readonly<Ref<boolean>> {
  const passkeys = useNuxtData<Listing<{ worksHere: boolean }>>('passkeys').data
  const identities = useNuxtData<Listing<{ linkedAs: string | null }>>('identities').data
  return computed(() => {
    if (!passkeys.value || !identities.value) return false
    return passkeys.value.items.filter(passkey => passkey.worksHere).length + identities.value.items.filter(identity => identity.linkedAs).length === 1
  })
}
