<script setup lang="ts" generic="Schema extends ZodType<object, object>">
import type { input, output, ZodType } from 'zod'

const { submit } = defineProps<{
  /** Also the label of the button that opens it. */
  title: string
  description: string
  icon: string
  action: string
  schema: Schema
  state: Partial<input<Schema>>
  submit: (data: output<Schema>) => Promise<unknown>
}>()
defineEmits<{ closed: [] }>()

const open = ref(false)

async function submitAndClose(data: output<Schema>): Promise<void> {
  await submit(data)
  open.value = false
}
</script>

<template>
  <UModal v-model:open="open" :title :description :close="false" @after:leave="$emit('closed')">
    <slot name="trigger">
      <UButton :label="title" :icon />
    </slot>
    <template #body>
      <ApiForm :schema :state :submit="submitAndClose">
        <slot />
        <template #actions>
          <div class="flex justify-end gap-2 pt-2">
            <UButton label="Cancel" color="neutral" variant="outline" @click="open = false" />
            <UButton type="submit" :label="action" loading-auto />
          </div>
        </template>
      </ApiForm>
    </template>
  </UModal>
</template>
