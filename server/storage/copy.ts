import { mapInTurn } from '#shared/in-turn'
import type { ObjectStore } from './object-store'

const COPIES_AT_ONCE = 16

/** Objects never change, so one that is there whole already is skipped. */
export async function copyObjects(names: string[], from: ObjectStore, to: ObjectStore): Promise<void> {
  await mapInTurn(names, COPIES_AT_ONCE, async (name) => {
    const copy = await to.stat(name)
    if (copy && copy.size === (await from.stat(name))?.size) return
    if (copy) await to.delete(name)
    await to.write(name, from.read(name))
  })
}
