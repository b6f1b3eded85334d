import { useEventListener } from '@vueuse/core'

/**
 * A button that settles its row often goes with it, and the keyboard would then start again at the top of the page.
 * So when `data` has taken away what had the focus in `list`, the row in its place gets it, or else the list.
 */
export function useKeptFocus(list: Readonly<Ref<HTMLElement | null>>, data: () => unknown): void {
  let last: { element: Element, row: number } | undefined
  const rows = (): HTMLElement[] => [...list.value?.querySelectorAll<HTMLElement>(':scope > ul > li') ?? []]

  useEventListener(list, 'focusin', ({ target }) => {
    last = { element: target as Element, row: rows().findIndex(row => row.contains(target as Element)) }
  })

  watch(data, () => {
    if (!last || last.element.isConnected) return
    // The dialog that asked first may still be fading out.
    const isLost = document.activeElement === document.body || document.activeElement?.closest('[role=dialog][data-state=closed]')
    if (isLost) (rows()[last.row] ?? list.value)?.focus({ preventScroll: true })
  }, { flush: 'post' })
}
