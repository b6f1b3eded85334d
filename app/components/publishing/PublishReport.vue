<script setup lang="ts">
import { formatChanges, formatCount } from '#shared/format'
import { readerPath } from '#shared/routes'
import type { Published } from '#server/services/versions/publish'

/** With a `path`, it tells of that one file. */
const { result, path } = defineProps<{ result: Published, slug: string, path?: string }>()

const warnings = computed(() => result.warnings.filter(({ file }) => !path || file.normalize('NFC') === path.normalize('NFC')))
const isHidden = computed(() => path !== undefined && result.route === undefined)
</script>

<template>
  <UAlert
    role="status"
    variant="subtle"
    orientation="horizontal"
    :color="isHidden ? 'warning' : 'primary'"
    :icon="isHidden ? 'i-lucide-eye-off' : 'i-lucide-circle-check'"
    :title="`Published ${path ?? formatCount(result.files, 'file')}`"
    :description="isHidden ? 'Readers do not get it. It is a draft, has a name that starts with a dot, or lies outside the folder that mkdocs.yml names.' : formatChanges(result.changes)"
    :actions="isHidden ? [] : [{ label: 'Read it', to: readerPath(slug, result.route) }]"
    class="wrap-anywhere"
  />
  <details v-if="warnings.length" class="rounded-lg p-4 text-sm ring ring-default" :open="warnings.length <= 5">
    <summary class="font-medium text-warning">
      {{ formatCount(warnings.length, 'thing') }} to check
    </summary>
    <ul class="mt-3 space-y-2 wrap-anywhere">
      <li v-for="(warning, index) in warnings" :key="index">
        <code v-if="warning.file" class="me-2 text-highlighted">{{ warning.file }}{{ warning.line && `:${warning.line}` }}</code>
        <span class="text-muted">{{ warning.message }}</span>
      </li>
    </ul>
  </details>
</template>
