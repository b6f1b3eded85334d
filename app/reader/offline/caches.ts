const OBJECTS = 'keyleaf-objects:'

/** Holds ciphertext only. */
export function objectsCache(slug: string): string {
  return OBJECTS + slug
}

/** Counts a copy that is still being made, which has no lease yet. */
export async function hasCopies(): Promise<boolean> {
  return (await caches.keys()).some(name => name.startsWith(OBJECTS))
}
