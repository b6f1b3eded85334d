import { addServerTemplate, defineNuxtModule } from 'nuxt/kit'
import { MIGRATIONS, migrationsModule } from './support/migrations'

/** Builds the migrations into the server. */
export default defineNuxtModule({
  meta: { name: 'migrations' },
  setup: () => void addServerTemplate({ filename: MIGRATIONS, getContents: migrationsModule }),
})
