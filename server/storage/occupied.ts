import { existsSync } from 'node:fs'
import { readdir } from 'node:fs/promises'

/** Whether anything but an empty folder is there, for commands that overwrite nothing. */
export async function isOccupied(path: string): Promise<boolean> {
  return existsSync(path) && readdir(path).then(names => names.length > 0, () => true)
}
