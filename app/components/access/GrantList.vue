<script setup lang="ts">
import type { GrantRole } from '#shared/roles'
import type { Collection, ItemOf } from '~/api-types'
import { useAction } from '~/composables/useAction'
import { useListQuery } from '~/composables/useListQuery'
import { formatDate } from '~/dates'

const { collection } = defineProps<{ collection: Collection }>()

const act = useAction()
const request = useLazyFetch(`/api/collections/${collection.slug}/grants`, { query: useListQuery() })
type Grant = ItemOf<typeof request>

const nameOf = ({ user, group }: Grant): string => (user ?? group)!.name

async function changeRole({ user, group, expiresAt }: Grant, role: GrantRole): Promise<void> {
  await act(() => $fetch(`/api/collections/${collection.slug}/grants`, { method: 'POST', body: { userId: user?.id, groupId: group?.id, role, expiresAt } }), 'Role changed')
  await request.refresh()
}
</script>

<template>
  <PageSection title="Access" :description="collection.visibility === 'public' ? 'It is public, so anyone can read it. Admins can do everything.' : 'Besides admins, who can do everything.'">
    <template #actions>
      <GrantDialog :slug="collection.slug" @granted="request.refresh()" />
    </template>
    <PagedList :request search="Search people and groups">
      <template #default="{ item: grant }">
        <PersonSummary v-if="grant.user" :person="grant.user" />
        <RowSummary v-else :title="nameOf(grant)" detail="Group" icon="i-lucide-users" />
        <span v-if="grant.expiresAt" class="text-sm text-muted">Until {{ formatDate(grant.expiresAt) }}</span>
        <RoleSelect :model-value="grant.role" :aria-label="`Role of ${nameOf(grant)}`" class="w-28" @update:model-value="changeRole(grant, $event)" />
        <RemoveButton
          label="Revoke"
          :what="`access for ${nameOf(grant)}`"
          consequence="This access ends at once. What was already read or saved stays with its readers."
          :remove="() => $fetch(`/api/collections/${collection.slug}/grants/${grant.id}`, { method: 'DELETE' })"
          @removed="request.refresh()"
        />
      </template>
      <template #empty>
        <EmptyState icon="i-lucide-users" title="Nobody has access yet" description="Give it to someone with an account. Anyone else needs an invitation, or a share link." />
      </template>
    </PagedList>
  </PageSection>
</template>
