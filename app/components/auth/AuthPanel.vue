<script setup lang="ts">
import { browserSupportsWebAuthn } from '@simplewebauthn/browser'

/** Frames a passkey ceremony, and takes its place where it could not succeed. */
const { title } = defineProps<{ title: string, description: string, beforeSetup?: boolean, withoutPasskey?: boolean }>()

useHead({ title: () => title })
const request = useLazyFetch('/api/installation')
let hasFailed = false
watch(request.error, error => hasFailed ||= Boolean(error))
// Nobody knew who is signed in while the server was away. Loading the page again finds out.
watch(request.data, () => hasFailed && location.reload())
const here = location.origin
</script>

<template>
  <h1 class="text-xl font-semibold tracking-tight text-highlighted">
    {{ title }}
  </h1>
  <p class="mt-1 mb-6 text-sm text-muted">
    {{ description }}
  </p>
  <WhenLoaded v-slot="{ data: installation }" :request>
    <ProblemAlert
      v-if="installation.origin !== here"
      :problem="{ message: `You opened ${here}, but Keyleaf is set up for ${installation.origin}, and passkeys only work there. Go there, or set NUXT_PUBLIC_ORIGIN to ${here} on the server.` }"
    />
    <ProblemAlert v-else-if="!withoutPasskey && !installation.providers.length && !browserSupportsWebAuthn()" :problem="{ message: 'This browser does not support passkeys. Use a current Chrome, Edge, Firefox or Safari.' }" />
    <UAlert
      v-else-if="!installation.isSetUp && !beforeSetup"
      color="neutral"
      variant="subtle"
      icon="i-lucide-terminal"
      title="Keyleaf has no admin yet"
      description="Open the setup link that the server printed when it started."
    />
    <slot v-else :installation />
  </WhenLoaded>
  <LazyKeptCopies v-if="request.error.value" />
</template>
