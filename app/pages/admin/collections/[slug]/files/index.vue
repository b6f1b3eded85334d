<script setup lang="ts">
import { editCollection } from '#shared/abilities'
import type { Collection } from '~/api-types'

defineProps<{ collection: Collection }>()
</script>

<template>
  <RoleGate :ability="editCollection" :collection>
    <FileList :collection />
  </RoleGate>
</template>
