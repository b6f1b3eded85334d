import type { CommandDef } from 'citty'

/** It has no result to print, and so no --json. */
export default {
  meta: { description: 'Run the server. Settings come from the environment, or from .env' },
  args: {},
  run: () => import(new URL('../server/index.mjs', import.meta.url).href),
} satisfies CommandDef
