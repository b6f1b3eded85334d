<script setup lang="ts">
import type { Serialize } from 'nitropack/types'
import { formatBytes, formatChanges, formatCount } from '#shared/format'
import { readerPath } from '#shared/routes'
import { parseKid, shortName } from '#shared/sealed/keys'
import type { HistoryEntry } from '#server/services/versions/history'
import { useAction } from '~/composables/useAction'
import { useConfirm } from '~/composables/useConfirm'
import { formatDateTime } from '~/dates'

const { slug, version } = defineProps<{ slug: string, version: Serialize<HistoryEntry> }>()
const emit = defineEmits<{ restored: [] }>()

const act = useAction()
const confirm = useConfirm()
const isOpen = ref(false)
const detail = computed(() => [version.author ?? 'A deleted account', formatCount(version.files, 'file'), formatBytes(version.bytes), shortName(parseKid(version.kid)!)].join(' · '))

async function rollBack(): Promise<void> {
  const description = `Readers get the version of ${formatDateTime(version.createdAt)} at once. The present one stays in the history.`
  if (!await confirm({ title: 'Roll back?', description, action: 'Roll back' })) return
  await act(() => $fetch(`/api/collections/${slug}/versions/current`, { method: 'PUT', body: { kid: version.kid } }), 'Rolled back')
  emit('restored')
}
</script>

<template>
  <RowSummary :title="formatDateTime(version.createdAt)" :detail icon="i-lucide-history">
    <UBadge v-if="version.isCurrent" label="Live" variant="subtle" size="sm" />
    <UBadge v-if="version.exportedAt" label="Exported" color="neutral" variant="subtle" size="sm" />
  </RowSummary>
  <div class="flex flex-wrap gap-2 max-sm:w-full">
    <UButton :label="formatChanges(version.changes)" trailing-icon="i-lucide-chevron-down" :aria-expanded="isOpen" color="neutral" variant="ghost" class="me-auto" @click="isOpen = !isOpen" />
    <template v-if="!version.isCurrent">
      <UButton v-if="!version.isSite" label="Preview" color="neutral" variant="outline" :to="{ path: readerPath(slug), query: { version: version.kid } }" />
      <UButton label="Roll back" color="neutral" variant="outline" @click="rollBack" />
    </template>
  </div>
  <ChangedFiles v-if="isOpen" :slug :kid="version.kid" :counts="version.changes" />
</template>
